"""Conditions that are typed at a list of values: site=A, date=FIRST..LAST, fate!=dead."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrcli.interview.columns import value_choices
from mrcli.interview.talk import Choice
from mrcli.reading.sheet import spoken
from mrcli.reading.suggest.evidence.profiles import profile
from mrcli.reading.table import Column, squashed


@dataclass(frozen=True)
class Conditions:
    columns: Sequence[Column]

    def parse(self, text: str) -> Choice | None:
        """Its value is a name and a value of `where`. A range of a lone column needs no name."""
        name, sign, value = text.partition("=")
        if not sign and len(self.columns) == 1 and (".." in text or "*" in text[1:]):
            name, value = self.columns[0].name, text
        out, value = "!" * name.strip().endswith("!"), value.strip()
        column = next((c for c in self.columns if squashed(c.name) == squashed(name)), None)
        if column is None or not value:
            return None
        cells = {level.casefold(): level for level in column.levels} | {"(blank)": ""}
        cell = value if value in column.levels else cells.get(value.casefold())
        if cell is None and not value.partition("..")[2] and "*" not in value:
            return None
        wanted = value if cell is None else cell
        return Choice((spoken(column) + out, wanted), f"{column.name}{out}={value}")

    def example(self, columns: Sequence[Column]) -> str:
        """A range in the sheet's own spelling of dates, where it has any."""
        span = "COLUMN=5..9"
        for column in [c for c in columns if profile(c).dated][:1]:
            ends = [choice.label for choice in value_choices(column)[:3]]
            span = f"{column.name}={ends[0]}..{ends[-1]}"
        return f"COLUMN=VALUE, a range as {span}, a pattern as COLUMN=HT*, or COLUMN!=VALUE to omit"
