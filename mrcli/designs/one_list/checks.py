"""Were enough seen again, and were too many seen just once?"""

from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import p_value, plural
from mrcli.designs.common.runs import check_row
from mrcli.designs.one_list.answer import singles_tests, table_of, too_few, too_many_once
from mrcli.rows import CheckRow
from mrcli.stats.sample_size import FEWEST_RECAPTURES


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    table = table_of(study)
    repeated, fault = table.seen - table.seen_exactly(1), next(too_few(table), None)
    plenty = f"{repeated:,} seen more than once; {FEWEST_RECAPTURES} are needed."
    said = fault.message if fault else plenty
    enough = CheckRow(group={}, check="recaptures", ok=not fault, statistic=repeated, message=said)
    [singles] = singles_tests([table])
    if singles is None:
        said = f"Not tested: {plural(table.repeats, 'repeat contact')} cannot tell."
    elif (p := singles.test.p) >= alpha:
        said = f"No more were seen just once than the other counts allow ({p_value(p)})."
    else:
        said = too_many_once(table, singles)
    return [enough, check_row("one-inflation", singles.test if singles else None, alpha, said)]
