"""Build the readings that the values suggest, drop the impossible, and rank the rest."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias, cast

from mrcli.core import progress
from mrcli.core.errors import DataError, MrError
from mrcli.core.events import in_bouts
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import flags_of, merged
from mrcli.core.study import Study
from mrcli.designs.catch_effort.record import Effort
from mrcli.designs.one_list.record import Frequencies
from mrcli.designs.removal.record import Removals
from mrcli.reading.building import Built, build
from mrcli.reading.columns.vocabulary import IGNORE
from mrcli.reading.loading import with_new_columns
from mrcli.reading.options import Options
from mrcli.reading.sheet import Sheet
from mrcli.reading.suggest.evidence import groups
from mrcli.reading.suggest.evidence.catalogue import PROPOSERS
from mrcli.reading.suggest.evidence.splits import Split
from mrcli.reading.suggest.proposal import Proposal
from mrcli.reading.suggest.weights import CLEAR, HOPELESS, WEAK, Cost
from mrcli.reading.table import Table
from mrcli.reading.tidying import several_files
from mrcli.reading.tidying.steps import prepared

Keywords: TypeAlias = Mapping[str, Any]

# How many errors in a row a reading may be mended past.
_MOST_REMEDIES = 3
# So many recaptures, and such a share of all, are not on visits without a new animal by chance.
_NO_ACCIDENT, _NEARLY_ALL = 30, 0.9
# The order in which options are written.
_ORDER = ("sheet", "layout", "transpose", "col", "yes", "date_format", "visit_by", "where", "by")
_WHOLE_STUDIES = ("two-visit", "visits", "histories", "removal")
_SMALL = 100_000
# Building takes time in step with the rows, so a large table has fewer readings tried.
_ROWS_BUILT, _FEWEST_BASES, _MOST_BASES = 60_000, 2, 10


@dataclass(frozen=True, eq=False)
class Candidate:
    # What it adds to the options that the user gave.
    options: Keywords
    built: Built
    points: float

    @cached_property
    def promise(self) -> float:
        """Its points, if putting its rows in groups should mend all that fails."""
        return self.points + Cost.ALL_GROUPS_FAIL * _failed_share(self.built)

    @cached_property
    def outcome(self) -> tuple[Any, ...]:
        """Readings with the same outcome are one."""
        counts = (
            (s.caught, s.recaptured, s.newly_marked, _effort_of(s)) for s in self.built.studies
        )
        return tuple(sorted(counts))


def _effort_of(study: Study) -> tuple[float, ...]:
    return study.record.effort if isinstance(study.record, Effort) else ()


def added(options: Keywords, more: Keywords) -> dict[str, Any]:
    """More options on top of some. Groups and filters add up."""
    result = merged(options, more)
    if more.get("by"):
        earlier = Options.of({"by": options.get("by")}).by
        result["by"] = list(dict.fromkeys([*earlier, *more["by"]]))
    place = {name: number for number, name in enumerate(_ORDER)}
    return dict(sorted(result.items(), key=lambda option: place.get(option[0], len(place))))


def key_of(options: Keywords) -> str:
    """The same text for the same options, in whatever order they were given."""
    return "\0".join(flags_of(dict(sorted(options.items()))))


class Search:
    def __init__(self, tables: Sequence[Table], given: Keywords) -> None:
        self.tables, self.given = tables, given
        self._known: dict[str, Built | DataError] = {}
        self._splits: dict[Built, list[Split]] = {}
        rows = sum(map(len, tables))
        fewest = _FEWEST_BASES * (2 if rows <= _SMALL else 1)
        self._most = min(max(_ROWS_BUILT // rows, fewest), _MOST_BASES)
        self.is_small = rows <= _SMALL

    def remember(self, outcome: Built | DataError) -> None:
        """Take the outcome of the options as they were given."""
        self._known[""] = outcome

    def attempt(self, options: Keywords) -> Built | DataError:
        key = key_of(options)
        if key not in self._known:
            try:
                with progress.listening(None):
                    whole = self._options(options)
                    self._known[key] = build(with_new_columns(self.tables, whole), whole)
            except MrError as error:
                self._known[key] = error if isinstance(error, DataError) else DataError(error)
        return self._known[key]

    def _options(self, options: Keywords) -> Options:
        return Options.of(cast(ReadOptions, added(self.given, options)))

    def works(self, options: Keywords) -> bool:
        outcome = self.attempt(options)
        return isinstance(outcome, Built) and any(map(informative, outcome.studies))

    def mended(self, options: Keywords, points: float, depth: int = 0) -> Iterator[Candidate]:
        """The reading if it builds, and those that its errors' remedies lead to."""
        outcome = self.attempt(options)
        errors = [outcome] if isinstance(outcome, DataError) else list(outcome.errors.values())
        if isinstance(outcome, Built) and not (
            _flags_whole_visits(outcome) or _all_yes(outcome, options)
        ):
            yield Candidate(
                options, outcome, points - Cost.ALL_GROUPS_FAIL * _failed_share(outcome)
            )
        remedies = next((error.remedies for error in errors if error.remedies), ())
        if isinstance(outcome, Built) and outcome.studies:
            # A slip in one group is no reason to take a column, such as the effort, from all.
            remedies = tuple(x for x in remedies if IGNORE not in x.options.get("col", ()))
        for place, remedy in enumerate(remedies if depth < _MOST_REMEDIES else ()):
            more = added(options, remedy.options)
            if remedy.command is None and more != options:
                blunt = remedy.options.keys() & {"where", "yes"}
                cost = Cost.BLUNT_REMEDY if blunt else Cost.REMEDY
                yield from self.mended(more, points - cost - place / 100, depth + 1)

    def proposed(self) -> list[Candidate]:
        """The layouts' readings of the values, with no groups but those that errors ask for."""
        try:
            sheet = self._survey()
        except DataError:
            return []
        asked = sheet.options.layout
        proposers = [propose for name, propose in PROPOSERS.items() if asked in (None, name)]
        proposals = [x for propose in proposers for x in propose(sheet) if x.evidence >= WEAK]
        found: list[Candidate] = []
        for proposal in sorted(proposals, key=lambda x: -x.evidence)[: 2 * self._most]:
            usable = [candidate.points for candidate in found if candidate.built.studies]
            if len(usable) >= self._most or proposal.evidence < max(usable, default=0) - HOPELESS:
                break
            mended = self.mended(self._unasked(proposal), proposal.evidence)
            # What the files show when they are stacked says nothing of each on its own.
            found += [x for x in mended if x.built.sheet or x.built.layout in _WHOLE_STUDIES]
        return found

    def _unasked(self, proposal: Proposal) -> Keywords:
        """The proposal's options, but for those that the user has settled."""
        options = {}
        for name, value in proposal.options.items():
            own = self.given.get(name)
            if isinstance(value, Mapping):
                options[name] = {key: x for key, x in value.items() if key not in (own or {})}
            elif name == "by" or not own:
                options[name] = value
        return {name: value for name, value in options.items() if value}

    def _survey(self) -> Sheet:
        options = self._options({})
        tables = [replace(table, notices=[]) for table in self.tables]
        table = tables[0]
        if len(tables) > 1:
            table, options = several_files.stacked(tables, options)
        return Sheet(*prepared(table, options))

    def splits(self, built: Built) -> list[Split]:
        if built not in self._splits:
            self._splits[built] = groups.splits(built)
        return self._splits[built]

    @staticmethod
    def may_be_events(built: Built) -> bool:
        return any(in_bouts(study.days) for study in built.studies if study.days)

    def divided(self, base: Candidate) -> list[Candidate]:
        """The reading as it is, with its rows in groups, and with its dates merged into events."""
        proposals = groups.proposals(base.built, self.splits(base.built))
        best = sorted(proposals, key=lambda x: -x.evidence)[: self._most]
        family = [(base, 0.0)]
        for proposal in best:
            for x in self.mended(added(base.options, proposal.options), base.promise):
                gain = min(proposal.evidence, proposal.evidence * _worth(x.built))
                # A column whose other values are all on empty rows divides nothing.
                if x.outcome != base.outcome:
                    family.append((replace(x, points=x.points + gain), gain))
        # Groups order the readings of one base. They do little to make it the right base, and
        # many columns to divide by do no more than one.
        first, gain = max(family, key=lambda pair: pair[0].points)
        top = first.points - max(gain, 0) + Cost.GROUPS_SHARE * min(max(gain, 0), CLEAR)
        scale = CLEAR / max(gain, CLEAR)
        return [replace(x, points=top - (first.points - x.points) * scale) for x, _ in family]

    def ranked(self, bases: Sequence[Candidate]) -> list[Candidate]:
        """The readings and their groupings, best first, each outcome once."""
        # Those whose groups all fail may do better in others.
        ordered = sorted(
            [*distinct(bases), *(x for x in bases if not x.outcome)], key=lambda x: -x.promise
        )
        near = [x for x in ordered if x.promise > ordered[0].promise - CLEAR]
        divided = near[: max(self._most // 3, 1 + self.is_small)]
        families = [self.divided(base) for base in divided]
        # The others would be as much the worse for their pooling.
        pooling = max(divided[0].points - families[0][0].points, 0) if divided else 0
        rest = [replace(x, points=x.points - pooling) for x in ordered if x not in divided]
        return distinct([*rest, *(x for family in families for x in family)])


def distinct(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that give a study, best first. Of readings with one outcome, the best stands."""
    kept: dict[tuple[Any, ...], Candidate] = {}
    for candidate in sorted(candidates, key=lambda x: (-x.points, len(flags_of(x.options)))):
        if candidate.built.studies:
            kept.setdefault(candidate.outcome, candidate)
    return list(kept.values())


def informative(study: Study) -> bool:
    """Whether it could give an estimate."""
    if type(study.record) is Removals:
        return study.visits > 1
    if not study.marks_on_visits:
        return has_evidence(study)
    return any(caught and marks for caught, marks in zip(study.caught, study.marked, strict=True))


def has_evidence(study: Study) -> bool:
    """Whether anything was found twice, or the design needs nothing to be."""
    if isinstance(study.record, Frequencies):
        return study.record.repeats > 0
    return study.recaptures > 0 or not study.marks_on_visits


def _flags_whole_visits(built: Built) -> bool:
    """Whether "recaptured" stands on all of a visit's rows or none, and so names the event."""
    if built.layout != "catches":
        return False
    visits = [pair for x in built.studies for pair in zip(x.caught, x.recaptured, strict=True)]
    whole = sum(again for caught, again in visits if again == caught)
    return whole >= max(_NO_ACCIDENT, _NEARLY_ALL * sum(again for _, again in visits))


def _all_yes(built: Built, options: Keywords) -> bool:
    """Whether "any mark is a capture" has every animal caught on several visits."""
    if options.get("yes", {}).get("history") != "*":
        return False
    return any(x.seen >= _NO_ACCIDENT and x.caught.count(x.seen) > 2 for x in built.studies)


def _worth(built: Built) -> float:
    """The share of the rows whose groups can be built, or less if none has a recapture."""
    any_estimate = any(map(has_evidence, built.studies))
    return (1 - built.failed) * (1 if any_estimate else Cost.NO_RECAPTURES_SHARE)


def _failed_share(built: Built) -> float:
    """The share of the captures that give no estimate."""
    caught = sum(sum(study.caught) for study in built.studies)
    useful = sum(sum(study.caught) for study in built.studies if informative(study))
    return 1 - _worth(built) * useful / max(caught, 1)
