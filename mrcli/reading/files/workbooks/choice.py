"""Which of a workbook's sheets to read."""

from collections.abc import Mapping, Sequence

from mrcli.core.errors import DataError
from mrcli.core.notices import Notice, note
from mrcli.core.remedies import spelled
from mrcli.core.wording import listing, quoted
from mrcli.reading.files import header
from mrcli.reading.files.workbooks.worksheet import Tab

EVERY = "all"
# So many cells of 0s and 1s are capture histories, whatever their headers.
_FEWEST_BINARY = 4

Grid = Sequence[Sequence[str]]


class SeveralSheets(DataError):
    """More than one sheet holds a table, and none was named."""

    def __init__(self, name: str, titles: list[str]) -> None:
        choices = listing((spelled(sheet=title) for title in titles), 12, " or ")
        super().__init__(f"{name} has data on {len(titles)} sheets. Choose one: {choices}.")
        self.titles = titles


def named(tabs: Sequence[Tab], wanted: str | None, name: str) -> list[Tab] | None:
    """The sheets in a list of titles or numbers; None if their contents are to decide."""
    known = {str(number): tab for number, tab in enumerate(tabs, 1)}
    known |= {tab.title.strip().casefold(): tab for tab in tabs}
    if wanted is None or (wanted.strip().casefold() == EVERY and EVERY not in known):
        return None
    parts, chosen = wanted.split(","), list[Tab]()
    while parts:
        # A title may have commas of its own.
        titles = {n: ",".join(parts[:n]).strip().casefold() for n in range(1, len(parts) + 1)}
        taken = max((n for n, title in titles.items() if title in known), default=0)
        if not taken:
            every = listing((quoted(tab.title) for tab in tabs), 25)
            raise DataError(f"{name} has no sheet {quoted(parts[0])}. Its sheets are: {every}.")
        if (tab := known[titles[taken]]) in chosen:
            raise DataError(f"{name}: sheet {quoted(tab.title)} would count twice. Name it once.")
        chosen.append(tab)
        del parts[:taken]
    return chosen


def with_data(
    grids: Mapping[Tab, Grid], name: str, *, every: bool
) -> tuple[list[Tab], list[Notice]]:
    """The sheets that hold tables. A hidden one counts only if no visible one can."""
    used = [tab for tab, rows in grids.items() if rows]
    if not used:
        titles = listing(quoted(tab.title) for tab in grids) or "any sheet"
        raise DataError(f"{name} has nothing in {titles}. Add the data.")
    visible = [tab for tab in used if not tab.hidden]
    chosen = _tables(grids, visible, every) or _tables(grids, used, every) or visible or used
    if len(chosen) > 1 and not every:
        raise SeveralSheets(name, [tab.title for tab in chosen])
    others = [tab for tab in used if tab not in chosen]
    if not others and not chosen[0].hidden:
        return chosen, []
    message = f"Read sheet{'s' * (len(chosen) > 1)} {_titles(chosen)}"
    return chosen, [
        note("sheet", f"{message}, and not {_titles(others)}." if others else f"{message}.")
    ]


def _titles(tabs: Sequence[Tab]) -> str:
    return listing(quoted(tab.title) + " (hidden)" * tab.hidden for tab in tabs)


def _tables(grids: Mapping[Tab, Grid], tabs: Sequence[Tab], every: bool) -> list[Tab]:
    """Those with known headers or histories; failing that, any with rows and columns."""
    signs = {tab: _signs_of_data(grids[tab]) for tab in tabs}
    best = min(max(signs.values(), default=0), 2 if every else 3)
    return [tab for tab in tabs if signs[tab] >= max(best, 1)]


def _signs_of_data(rows: Grid) -> int:
    """3 for a table of counts or captures, 2 for one known header, 1 for any table, 0 for prose."""
    found = header.find(rows[: header.SAMPLE_ROWS])
    if found is None:
        return 0
    below = [row for row in rows[found.row + 1 : header.SAMPLE_ROWS] if any(row)]
    binary = sum(bool(cell) and not cell.strip("01") for row in below for cell in row)
    if found.known >= 2 or binary >= _FEWEST_BINARY:
        return 3
    if found.known and below:
        return 2
    return int(sum(len(row) - row.count("") > 1 for row in below) > 1)
