"""With no header to go by, a study is read rightly or offered first, and never wrongly unsaid."""

from collections import Counter

import mrcli
from mrcli.core.errors import Undecided
from tests.reading.sheets import LAYOUTS, Survey

SEEDS = range(6)


def outcome(written, path):
    def is_right(result):
        recaptures = sum(row.recaptured or 0 for row in result)
        return (sorted(x.caught for x in result), recaptures) == (
            written.catches,
            written.recaptures,
        )

    path.write_text(written.text)
    try:
        result = mrcli.summarize(path)
    except Undecided as doubt:
        first = mrcli.summarize(path, **doubt.offers[0].options)
        return "first offer" if is_right(first) else "not first"
    except mrcli.DataError:
        return "refused"
    return "right" if is_right(result) else "warned" if result.warnings else "silent"


def test_one_study_in_every_layout(tmp_path):
    outcomes = {
        (layout.__name__, seed): outcome(layout(Survey(seed)), tmp_path / "sheet.csv")
        for layout in LAYOUTS
        for seed in SEEDS
    }
    tally = Counter(outcomes.values())
    assert [case for case, found in outcomes.items() if found == "silent"] == []
    assert tally["right"] + tally["first offer"] >= 0.9 * len(outcomes), outcomes
