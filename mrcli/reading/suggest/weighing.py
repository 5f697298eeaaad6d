"""How far to trust the reading that the headers give, and when another is a clear winner."""

from collections.abc import Sequence

from mrcli.reading.building import Built
from mrcli.reading.columns.values import flag_share
from mrcli.reading.layouts.history_columns import numbered_alike
from mrcli.reading.layouts.shape import Fit
from mrcli.reading.suggest.search import Candidate, distinct, has_evidence
from mrcli.reading.suggest.weights import FAIR, MARGIN, STRONG, WEAK, Trust

# Readings whose counts differ by less than this share tell the same story, or are as good as one.
_ALIKE, SAME = 0.05, 0.02
_MOSTLY_TAGGED = 0.7
# Few animals are caught this many times on average.
_BUSY = 8


def trust(built: Built) -> float:
    """The points of the reading that the headers give."""
    if built.sheet is None:
        return Trust.KNOWN_HEADERS
    studies, sheet = built.studies, built.sheet
    marking = [study for study in studies if study.marks_on_visits]
    if marking and not any(study.recaptures for study in marking):
        return FAIR
    if any(notice.code == "resighting" for notice in built.dataset.notices):
        # As many marks on every row may as well be each week's release.
        return Trust.SAME_MARKS_ON_EVERY_ROW
    if sheet.fit is Fit.CELLS:
        # Every animal has a capture. Rows with none are likelier a log's yes-or-no columns.
        never = any(notice.code == "never-caught" for notice in built.dataset.notices)
        wide = max(study.visits for study in studies) > len(sheet.table)
        unordered = any(notice.code == "lists" for notice in built.dataset.notices)
        grid = [column for column, role in sheet.used.items() if role == "history"]
        pair = studies[0].visits == 2 and not numbered_alike(grid) and not sheet.options.lists
        return Trust.ODD_GRID if never or wide or unordered or pair else Trust.GRID
    if built.layout == "histories" and max(study.visits for study in studies) > len(sheet.table):
        return Trust.ODD_GRID
    cells = [c for c in numbered_alike(sheet.unused()) if flag_share(c) == 1 and c.varies]
    if len(cells) > 1 and built.layout == "log":
        # Each row may be a history within its visit.
        return Trust.HISTORIES_WITHIN_VISITS
    traces = sheet.traces
    if traces and traces.tagged is not None:
        # Another column may name the animals that this one leaves out. A last visit need tag none.
        marking_rows = (traces.visit < traces.visit.max()) & (traces.visit >= 0)
        marking_rows &= True if sheet.idle is None else ~sheet.idle
        if traces.tagged[marking_rows].sum() < _MOSTLY_TAGGED * marking_rows.sum():
            return STRONG
    captures = sum(sum(study.caught) for study in studies)
    conflict = any(notice.code == "tag-conflict" for notice in built.dataset.notices)
    if conflict and captures > _BUSY * sum(study.seen for study in studies):
        # A "pit" that catches every species again and again is a pitfall trap.
        return WEAK
    idle = 0 if sheet.idle is None else sheet.idle.sum()
    repeats = built.layout == "log" and captures < 0.6 * (len(sheet.table) - idle)
    return STRONG if repeats or sheet.fit is Fit.HINT else Trust.KNOWN_HEADERS


def with_recaptures(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Those that find something to estimate from, or that may once they are in groups."""
    return [
        candidate
        for candidate in candidates
        if not candidate.built.studies or any(map(has_evidence, candidate.built.studies))
    ]


def agree(one: Candidate, other: Candidate, slack: float = _ALIKE) -> bool:
    def totals(candidate: Candidate) -> list[int]:
        studies = candidate.built.studies
        counts = [(1, x.visits, sum(x.caught), x.recaptures) for x in studies]
        return [sum(column) for column in zip((0, 0, 0, 0), *counts, strict=True)]

    return all(abs(a - b) <= slack * a for a, b in zip(totals(one), totals(other), strict=True))


def clear_winner(candidates: Sequence[Candidate]) -> Candidate | None:
    """The best, if it is strong, well ahead, and neither leaves rows out nor adds groups."""
    if not (ranked := distinct(candidates)):
        return None
    best, *rest = ranked
    if best.points < STRONG or best.options.keys() & {"where", "by", "date_format"}:
        return None
    close = [x for x in rest if x.points > best.points - MARGIN]
    return best if all(agree(best, x) or _has_fewer_tags(x, best) for x in close) else None


def _has_fewer_tags(one: Candidate, other: Candidate) -> bool:
    """Whether it differs only in using one of the other's two columns of tags."""
    mine, theirs = (dict(x.options.get("col", {})) for x in (one, other))
    return mine.pop("tag", None) in theirs.pop("tag", "").split(",") and mine == theirs
