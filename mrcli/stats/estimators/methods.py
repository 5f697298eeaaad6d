"""What a method is called, and where it comes from."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    source: str
    # What it takes the animals to be, for a table that sets it beside another answer.
    assumes: str = field(default="equally catchable", kw_only=True)

    @property
    def prose_name(self) -> str:
        """The title as it reads before the word "estimator"."""
        name, _, variant = self.title.partition(", ")
        name = name.lower() if name.split()[0] in ("Ratio", "Jackknife", "Sample") else name
        if not variant:
            return name
        return f"{variant} {name}" if variant.endswith("ed") else f"{name} ({variant})"


UNEQUAL = Method("unequal", "Averaged over shapes", "", assumes="unequally catchable")
UNEQUAL_INTERVAL = "posterior"
DEPENDENT_LISTS = Method("bayesian-loglinear", "Bayesian log-linear", "Fienberg 1972")
SHARED = Method("shared", "Shared between groups", "")
