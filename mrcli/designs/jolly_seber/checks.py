"""Were enough marked animals caught, and do the newly marked come back as often?"""

from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.core.wording import p_value, plural
from mrcli.designs.common.runs import check_row
from mrcli.designs.jolly_seber.answer import active_histories, passing_through
from mrcli.designs.jolly_seber.fit import FEWEST, JollyStatistics
from mrcli.designs.jolly_seber.transients import transients
from mrcli.rows import CheckRow


def checks(study: Study, request: Request) -> list[CheckRow]:
    alpha = 1 - request.level
    histories = active_histories(study)
    sparse = JollyStatistics.of(histories).sparse[1:-1]
    said = (
        f"Of {plural(sparse.size, 'visit')} with a size, {(~sparse).sum():,} caught {FEWEST} or "
        "more marked animals and had as many caught again."
    )
    enough = CheckRow(group={}, check="recaptures", ok=not sparse.any(), message=said)
    if (test := transients(histories)) is None:
        said = "Not tested: there are too few recaptures to tell."
    elif test.p >= alpha:
        said = "Newly marked animals come back as often as those marked earlier"
        said += f" ({p_value(test.p)})."
    else:
        said = passing_through(test)
    return [enough, check_row("transients", test, alpha, said)]
