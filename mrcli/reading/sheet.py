"""A table on its way to being understood: which column plays which role."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mrcli.core import limits
from mrcli.core.errors import DataError, UsageError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import Remedy, option_name, spelled
from mrcli.core.samples import Array
from mrcli.core.study import Study
from mrcli.core.wording import listing
from mrcli.reading.columns import hints, values
from mrcli.reading.columns.vocabulary import NO_TAG_FATES, ROLES, kind_of, role_of
from mrcli.reading.options import Options
from mrcli.reading.table import Column, Table, compact, squashed

# Builds one group's study from its rows, adding what it notices to the list.
Builder: TypeAlias = Callable[[Array, list[Notice]], Study]
_YES_OR_NO = ("caught", "recaptured", "unmarked", "newly_marked", "dead", "history")


class Final(DataError):
    """No other reading of the table can mend this, so none is looked for."""


class Doubt(DataError):
    """The headers do not settle the reading. Nothing need be wrong with the data."""

    def __init__(
        self, statement: str, choices: Sequence[Mapping[str, Any]] = (), advice: str = ""
    ) -> None:
        written = listing((spelled(**choice) for choice in choices), 8, " or ")
        # The advice is for when no reading works, so it names no option that could be tried.
        super().__init__(f"{statement}. {advice or f'Choose {written}'}.")
        self.statement, self.advice = f"{statement}.", advice
        self.remedies = tuple(Remedy("To read it so", choice) for choice in choices)


@dataclass(frozen=True)
class Traces:
    """What is known of every row, where a row is a capture. Groups are judged by it."""

    visit: Array
    # NaN where there is no date.
    day: Array | None
    # A code for each tag, and whether the row has one.
    animal: Array | None = None
    tagged: Array | None = None
    # Whether the sheet calls it a recapture.
    flagged: Array | None = None


class Sheet:
    def __init__(self, table: Table, options: Options) -> None:
        self.table = table
        self.options = options
        self.notices = table.notices
        self.by = [table.find(name, "--by") for name in options.by]
        asked = {squashed(name) for name in options.where}
        self.filtered = [column for column in table.columns if squashed(column.name) in asked]
        # The role that each column was finally read in.
        self.used: dict[Column, str] = dict.fromkeys(self.by, "group")
        self.named = {role: self._named(role, name) for role, name in options.col.items()}
        for column in table.columns:
            if role := table.declared.get(column.name):
                self.named.setdefault(role, [column])
        for role in set(options.yes) - {*_YES_OR_NO, *NO_TAG_FATES}:
            roles = ", ".join(_YES_OR_NO)
            raise UsageError(f"{option_name('--yes')} has no role {role!r}. Use one of: {roles}.")
        self.covariates = [
            self.use(table.find(x, "--covariate"), "covariate") for x in options.covariate
        ]
        bins = {table.find(x, "--bin"): list(map(float, edges)) for x, edges in options.bin.items()}
        # A covariate of lists is put into bands within one study. Other classes are groups.
        self.bands = {c: x for c, x in bins.items() if options.lists and c in self.covariates}
        self.size_classes = {c: x for c, x in bins.items() if c not in self.bands}
        self.weight = None
        if options.biomass is not None:
            self.weight = table.find(options.biomass, "--biomass")
            self.used.setdefault(self.weight, "weight")
        self.stratum = None
        if options.strata is not None:
            self.stratum = self.use(table.find(options.strata, "--strata"), "stratum")
        # How well the headers fit the layout, unless it was asked for.
        self.fit: int | None = None
        # A layout fills these in: what each capture shows, and the rows that hold no animal.
        self.traces: Traces | None = None
        self.idle: Array | None = None
        # The same sheet with the rows that `where` left out: those of other kinds of animal at
        # the same sites, or all. They show which passes and visits were made.
        self.with_all_kinds: Callable[[], Sheet] | None = None
        self.with_all_rows: Callable[[], Sheet] | None = None
        # The roles whose cells were read as yes or no.
        self.flag_roles: set[str] = set()
        self._strong: dict[str, list[Column]] = {}
        self._weak: dict[str, list[Column]] = {}
        self._guess_roles()

    def _named(self, role: str, name: str) -> list[Column]:
        if role not in ROLES:
            raise UsageError(
                f"{spelled(col=...)} has no role {role!r}. The roles are: {', '.join(ROLES)}."
            )
        if role in ("history", "tag", "effort"):
            return self.table.find_all(name, f"--col {role}")
        return [self.table.find(name, f"--col {role}")]

    def _guess_roles(self) -> None:
        taken = {*self.by, *(column for named in self.named.values() for column in named)}
        taken |= {c for c in self.table.columns if c.name in self.table.declared}
        # An area headed "m2" is no count of recaptures.
        taken |= {*self.covariates, *(c for c in self.table.columns if c.name == self.options.per)}
        taken |= {self.weight} if self.weight else set()
        for column in self.table.columns:
            guess = None if column in taken else role_of(column.name) or _role_by_words(column)
            if guess:
                (self._weak if guess[1] else self._strong).setdefault(guess[0], []).append(column)
        if self.options.lists:
            self._guess_for_lists([column for column in self.table.columns if column not in taken])
        letters = {column.name: column for column in self._weak.get("recaptured", [])}
        letter_r = letters.get("R") or letters.get("r") or letters.get("Ri")
        beside_c = any(column.name in "cC" for column in self._weak.get("caught", []))
        if "m" in letters and letter_r and beside_c and not self.candidates("marked"):
            self.recast(letters["m"], "marked")
        elif letter_r and self.candidates("recaptured") != [letter_r]:
            self.recast(letter_r, "returned")
        if self.candidates("unmarked"):
            # Beside recaptured and unmarked, a capital N is someone's estimate.
            self._weak["caught"] = [c for c in self._weak.get("caught", []) if c.name != "N"]

    def _guess_for_lists(self, free: list[Column]) -> None:
        """A death only describes a person, and so does a date beside the lists' names."""
        sources = [c for c in free if hints.suggests(c.name, "list") and values.flag_share(c) < 0.5]
        sources = [column for column in sources if 1 < len(column.levels) <= limits.LISTS]
        for role in ("dead", "visit") if sources else ("dead",):
            self._strong.pop(role, None)
            self._weak.pop(role, None)
        for column in sources:
            self.recast(column, "visit", strong=True)

    def rivals(self, role: str) -> list[Column]:
        """The columns whose weak names yield to a plainer one in the same role."""
        return self._weak.get(role, []) if self._strong.get(role) and role not in self.named else []

    def recast(self, column: Column, role: str | None, *, strong: bool = False) -> None:
        """Give a column another role than its header suggests, or none."""
        for guesses in (self._strong, self._weak):
            for columns in guesses.values():
                if column in columns:
                    columns.remove(column)
        self.used.pop(column, None)
        if role is not None:
            (self._strong if strong else self._weak).setdefault(role, []).append(column)

    def candidates(self, role: str) -> list[Column]:
        found = self.named.get(role) or self._strong.get(role) or self._weak.get(role) or []
        return list(found)

    def use(self, column: Column, role: str) -> Column:
        self.used[column] = role
        return column

    def pick(self, role: str) -> Column | None:
        """The one column in a role. If two differ and both fit, ask."""
        found = self.candidates(role)
        for other in found[1:]:
            for row in np.flatnonzero(_texts(found[0]) != _texts(other)):
                if other.name == found[0].name:
                    problem = "two columns have this name. Rename one, or stack the two tables."
                    raise self.table.error(row, other, problem)
                raise self.ask(
                    f"{found[0].name!r} and {other.name!r} could each be the {role} column, and "
                    f"line {self.table.lines[row]} has {found[0][row]} and {other[row]}",
                    [col(**{role: column}) for column in found]
                    + [col(tag=found)] * (role == "tag"),
                )
        return self.use(found[0], role) if found else None

    def require(self, role: str, layout: str) -> Column:
        if column := self.pick(role):
            return column
        raise self.lacks(role, layout)

    def lacks(self, role: str, layout: str) -> DataError:
        return Doubt(
            f"{self.table.name}: the {layout} layout needs a column for {role!r}, and none of "
            f"{self.table.headers()} has such a name",
            advice=f"Name it with {self.hint(role)}",
        )

    def counts(self, role: str) -> values.Parsed | None:
        column = self.pick(role)
        return None if column is None else values.counts(self.table, column)

    def flags(self, role: str) -> values.Parsed | None:
        column = self.pick(role)
        return None if column is None else values.flags(self.table, column, role, self.yes(role))

    def yes(self, role: str) -> tuple[str, ...] | None:
        """The words given for yes, to read a role's cells by."""
        self.flag_roles.add(role)
        return self.options.yes.get(role)

    def ask(self, doubt: str, choices: Sequence[Mapping[str, Any]]) -> Doubt:
        """A question, with the options for each answer."""
        return Doubt(f"{self.table.name}: {doubt}", choices)

    @staticmethod
    def hint(*roles: str) -> str:
        """How to name columns, where there is none to offer."""
        return spelled(col=dict.fromkeys(roles, "NAME"))

    def note(self, code: str, message: str, *remedies: Remedy) -> None:
        self.notices.append(note(code, message, *remedies))

    def unused(self) -> list[Column]:
        """The columns that have no role so far and are not remarks."""
        # A site that went into a computed column is pooled all the same.
        spent = [name for name in self.table.operands if kind_of(name) != "population"]
        columns = [column for column in self.table.columns if column.name not in spent]
        return [c for c in columns if c not in self.used and kind_of(c.name) != "remark"]

    def populations(self) -> list[Column]:
        """Unused columns such as site, species or year that hold several values."""
        named = [column for column in self.unused() if kind_of(column.name) == "population"]
        return [column for column in named if column.varies]


def spoken(column: Column) -> str:
    """A header as an option can hold it. Punctuation does not matter when it is looked up."""
    return " ".join(re.sub("[,:=!]", " ", column.name).split()) or column.name


def col(**roles: Column | Sequence[Column]) -> dict[str, Any]:
    """The option that gives some columns their roles."""
    listed = {role: [x] if isinstance(x, Column) else x for role, x in roles.items()}
    return {"col": {role: ",".join(map(spoken, columns)) for role, columns in listed.items()}}


def col_flag(role: str, *columns: Column) -> str:
    return spelled(**col(**{role: columns}))


def combined(columns: Sequence[Column], size: int) -> Array:
    """One code for each distinct combination of values."""
    codes = np.zeros(size, dtype=np.int64)
    for column in columns:
        codes = compact(codes * len(column.levels) + column.codes)[1]
    return codes


def within(group: Array, codes: Array) -> Array:
    """Codes that no two groups share, as where each site has its own tag 1."""
    return compact(group.astype(np.int64) * (int(codes.max()) + 1) + codes)[1]


def split(codes: Array, rows: Array) -> list[Array]:
    """The rows that share a code, in the order in which the codes first appear."""
    if codes.min() == codes.max():
        return [rows]
    # NumPy sorts codes of one or two bytes in a single pass.
    narrow = codes.astype(np.min_scalar_type(codes.max())) if codes.min() >= 0 else codes
    order = np.argsort(narrow, kind="stable")
    ordered = rows[order]
    edges = [0, *(np.flatnonzero(np.diff(codes[order])) + 1).tolist(), len(rows)]
    parts = [ordered[start:stop] for start, stop in zip(edges, edges[1:], strict=False)]
    return sorted(parts, key=lambda part: part[0])


def is_row_number(column: Column) -> bool:
    size = len(column.codes)
    if len(column.levels) != size or not column[0].isdecimal() or len(column[0]) > 1:
        return False
    return all(column[row] == str(int(column[0]) + row) for row in range(size))


def _texts(column: Column) -> Array:
    return np.array(column.levels, dtype=object)[column.codes]


def _role_by_words(column: Column) -> tuple[str, bool] | None:
    """A column named "status" or "fate" says what it is by its values."""
    if kind_of(column.name) != "status" or len(column.levels) > 50:
        return None
    words = {level.casefold() for level in column.levels}
    if any(map(values.means_dead, words - {"d"})) or words in ({"a", "d"}, {"l", "d"}):
        return "dead", True
    flags = {values.flag_value(word, "recaptured") for word in words}
    return ("recaptured", True) if words & {"r", "recap", "recapture"} and 0 in flags else None
