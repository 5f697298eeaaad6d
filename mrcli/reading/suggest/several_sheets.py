"""The readings of a workbook that has tables on several sheets, and names none."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mrcli.core.errors import DataError
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import Offer
from mrcli.reading.files import sources
from mrcli.reading.files.workbooks.choice import EVERY
from mrcli.reading.loading import load
from mrcli.reading.options import Options
from mrcli.reading.suggest.readings import Readings
from mrcli.reading.suggest.search import Candidate, Search
from mrcli.reading.suggest.weights import STRONG
from mrcli.reading.table import Table, squashed

# Each is searched for its readings.
_MOST_SHEETS = 12
# Two sheets of one form have at least this share of their headers in common.
_SHARED = 0.5
# The titles of sheets that are about the data.
_ASIDE = r"meta|read ?me|template|look ?up|legend|graph|\bkey\b"


def offers(inputs: Sequence[Any], given: ReadOptions, titles: Sequence[str]) -> list[Offer]:
    """The best reading of each sheet that has one, and of them all as the visits of one study."""
    if any(isinstance(source, str) and source == sources.STDIN for source in inputs):
        return []
    sheets = _each_sheet(inputs, given, titles[:_MOST_SHEETS])
    found = [x for title, tables in sheets.items() if (x := _best(tables, given, title))]
    alike = _alike({title: tables[0] for title, tables in sheets.items()})
    if alike:
        with suppress(DataError):
            asked = EVERY if len(alike) == len(sheets) else ",".join(alike)
            tables = load(inputs, Options.of({**given, "sheet": asked}))[0]
            if every := _best(tables, given, asked, alike):
                # Together the sheets may show recaptures that none has alone.
                alone = [n for n, (_, x) in enumerate(found) if x.options["sheet"] in alike]
                more = every[1].recaptures > sum(found[n][1].recaptures for n in alone)
                ahead = more and every[0].built.sheet
                found.insert(min(alone, default=len(found)) if ahead else len(found), every)
    return [offer for _, offer in sorted(found, key=lambda pair: _demerit(*pair))]


def _each_sheet(
    inputs: Sequence[Any], given: ReadOptions, titles: Sequence[str]
) -> dict[str, list[Table]]:
    """Those that can be read: at one go, unless one of them cannot."""
    with suppress(DataError):
        tables = load(inputs, Options.of({**given, "sheet": titles}))[0]
        return {title: tables[place :: len(titles)] for place, title in enumerate(titles)}
    if len(titles) == 1:
        return {}
    return {k: x for title in titles for k, x in _each_sheet(inputs, given, [title]).items()}


def _best(
    tables: Sequence[Table], given: ReadOptions, title: str, several: Sequence[str] = ()
) -> tuple[Candidate, Offer] | None:
    readings = Readings(Search(tables, {**given, "sheet": title}))
    if not (ranked := readings.ranked()):
        return None
    offer = readings.offer(ranked[0])
    which = f"the sheets {several[0]!r} to {several[-1]!r}" if several else f"the sheet {title!r}"
    which = "every sheet" if title == EVERY else which
    return ranked[0], replace(offer, description=f"{which} as {offer.description}")


def _alike(tables: Mapping[str, Table]) -> list[str]:
    """The sheets that could be parts of one table, without a summary or a key beside them."""
    headers = {x: {squashed(column.name) for column in tables[x].columns} for x in tables}
    kin = (
        [
            title
            for title, other in headers.items()
            if len(own & other) >= _SHARED * len(own | other)
        ]
        for own in headers.values()
    )
    if len(most := max(kin, key=len, default=[])) > 1:
        return most
    # Bare lists need share no header.
    loosely = len(headers) > 1 and (
        max(map(len, headers.values())) < 3 or set.intersection(*headers.values())
    )
    return list(headers) if loosely else []


def _demerit(best: Candidate, offer: Offer) -> tuple[bool, bool, float]:
    """Sheets that are all plainly read stay in the workbook's order."""
    aside = bool(re.search(_ASIDE, offer.options["sheet"], re.IGNORECASE))
    return not (offer.recaptures or offer.layout == "removal"), aside, -min(best.points, STRONG)
