"""How the answer moves with what the lists cannot show."""

from typing import NamedTuple

from mrcli.designs.lists.answer import Listed, best_answer, scaled
from mrcli.rows import Reported

ODDS_RATIOS = (0.25, 0.5, 1.0, 2.0, 4.0)


class Sensitivity(NamedTuple):
    by_odds_ratio: dict[float, Reported]
    # By the list that is left out. It is empty for two lists.
    without: dict[str, Reported]


def sensitivity(listed: Listed, answer: Reported, level: float) -> Sensitivity:
    table, assumed = listed.table, listed.odds_ratio
    ratios = sorted({*ODDS_RATIOS, assumed})
    fewer = [table.without([x]) for x in range(len(table.names))] if len(table.names) > 2 else []
    return Sensitivity(
        {ratio: scaled(answer, table.seen, ratio / assumed) for ratio in ratios},
        {
            name: scaled(best_answer(rest, level), rest.seen, assumed)
            for name, rest in zip(table.titles, fewer, strict=False)
        },
    )
