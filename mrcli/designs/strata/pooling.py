"""What the tests of mixing and of equal proportions say, for strata and for a trap's periods."""

from collections.abc import Iterator
from dataclasses import dataclass

from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Remedy
from mrcli.core.samples import Array, Counts
from mrcli.core.wording import listing, p_value, percent
from mrcli.designs.closed.rows import chapman_figures
from mrcli.designs.common.runs import check_row
from mrcli.designs.strata.consistency import Consistency
from mrcli.designs.strata.table import Pool, pool_name
from mrcli.rows import CheckRow
from mrcli.stats.significance import Test


@dataclass(frozen=True, eq=False)
class Pooling:
    """The recaptures by stratum, beside the marks on one side and the catch on the other."""

    # What one stratum is called, as in "period".
    unit: str
    by_release: Array
    marked: Array
    by_recovery: Array
    caught: Array
    tests: Consistency

    @classmethod
    def of(
        cls,
        unit: str,
        counts: tuple[Array, Array, Array, Array],
        tests: Consistency | None = None,
    ) -> "Pooling":
        """`tests` are for counts that were partly filled in, and would overstate the evidence."""
        return cls(unit, *counts, tests or Consistency.of(*counts))

    def figures(self, level: float) -> tuple[float, float, float, float]:
        """Chapman's estimate with every stratum pooled, its error and its exact limits."""
        counts = Counts.two_visits(
            [self.marked.sum()], [self.caught.sum()], [self.by_release.sum()]
        )
        return chapman_figures(counts, level)

    def findings(self, alpha: float) -> Iterator[tuple[str, Test | None, str]]:
        """Each check's name, its test, and what it found."""
        tests = self.tests
        recaptured = f"The share of marks recaptured {{}} {self.unit} of release"
        carried = f"The marked share of the catch {{}} {self.unit} of capture"
        for check, test, sentence, hits, trials in (
            ("mixing", tests.mixing, recaptured, self.by_release, self.marked),
            ("equal-proportions", tests.equal_proportions, carried, self.by_recovery, self.caught),
        ):
            if test is None:
                said = f"Not tested: it takes more than one {self.unit}, and more recaptures."
            elif test.p >= alpha:
                said = f"{sentence.format('is about the same for every')} ({p_value(test.p)})."
            else:
                shares = hits[trials > 0] / trials[trials > 0]
                span = f"from {percent(shares.min())} to {percent(shares.max())}"
                said = f"{sentence.format('depends on the')}, {span} ({p_value(test.p)})."
            yield check, test, said

    def check_rows(self, alpha: float, cure: str) -> list[CheckRow]:
        """`cure` follows the verdict that pooling is unsound."""
        rows: list[CheckRow] = []
        tests = self.tests
        for check, test, said in self.findings(alpha):
            if tests.rejects_pooling(alpha):
                said += f" {_UNSOUND} {cure}" if rows else ""
            elif tests.tested and test and test.p < alpha:
                said += " That does no harm while the other test passes: pooling is sound."
            elif test and test.p < alpha:
                said += f" {_UNTESTED}"
            elif tests.tested and rows and rows[0].ok:
                said += " Pooling is sound."
            rows.append(check_row(check, test, alpha, said))
        return rows

    def half_tested(self, alpha: float) -> list[Notice]:
        """A test that fails where the other, which could excuse it, cannot be made."""
        return [
            note(check, f"{said} {_UNTESTED}")
            for check, test, said in self.findings(alpha)
            if test and test.p < alpha and not self.tests.tested
        ]

    def warnings(self, alpha: float, cure: str, *remedies: Remedy) -> list[Notice]:
        """For an estimate that pools every stratum."""
        if not self.tests.rejects_pooling(alpha):
            return self.half_tested(alpha)
        (first, _, one), (second, _, other) = self.findings(alpha)
        said = f"{other} {_UNSOUND} {cure}".strip()
        return [warning(first, one), warning(second, said, *remedies)]


_UNSOUND = "With both uneven, an estimate that pools them is biased, usually low."
_UNTESTED = "Pooling is then sound only if the other event was even, which cannot be tested."


def pools_named(pools: tuple[Pool, ...]) -> str:
    """Those that hold more than one stratum."""
    return listing((pool_name(pool) for pool in pools if len(pool) > 1), 6, "; ")
