"""What a method is called, and the methods that need more than one formula on the counts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    source: str

    @property
    def prose_name(self) -> str:
        """The title as it reads before the word "estimator"."""
        name, _, variant = self.title.partition(", ")
        name = name.lower() if name.split()[0] in ("Ratio", "Jackknife", "Sample") else name
        if not variant:
            return name
        return f"{variant} {name}" if variant.endswith("ed") else f"{name} ({variant})"


UNEQUAL = Method("unequal", "Averaged over shapes", "")
UNEQUAL_INTERVAL = "posterior"

# Each is run by an entry of `analysis/approaches`.
FITTED = (
    Method("huggins", "Huggins", "Huggins 1989"),
    Method("darroch", "Darroch", "Darroch 1961"),
    Method("stratified-chapman", "Chapman, by period", "Chapman 1951"),
    Method("tag-loss", "Allowing for tag loss", "Seber 2002"),
    Method("catch-effort", "Catch-effort likelihood", "Gould and Pollock 1997"),
    Method("leslie", "Leslie", "Leslie and Davis 1939"),
    Method("delury", "DeLury", "DeLury 1947"),
    Method("zelterman", "Zelterman", "Zelterman 1988"),
    Method("poisson-truncated", "Truncated Poisson", "van der Heijden et al. 2003"),
    Method("jolly-seber", "Jolly-Seber", "Jolly 1965; Seber 1965"),
)
