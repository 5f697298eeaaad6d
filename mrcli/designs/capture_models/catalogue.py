"""The eight models of Otis et al. (1978): visits, trap response and animals may each matter."""

from dataclasses import dataclass

from mrcli.designs.capture_models.fitted import NOT_FITTED

# A mixture with an effect for each visit takes time as the cube of the visits.
MOST_VISITS_WITH_CLASSES = 60


@dataclass(frozen=True)
class CaptureModel:
    name: str
    meaning: str
    # With fewer, its parameters cannot be told apart.
    fewest_visits: int

    @property
    def time(self) -> bool:
        return "t" in self.name

    @property
    def response(self) -> bool:
        return "b" in self.name

    @property
    def classes(self) -> bool:
        return "h" in self.name

    def parameters(self, visits: int) -> int:
        """Not counting N."""
        return (visits if self.time else 1) + self.response + 2 * self.classes

    def obstacle(self, visits: int, with_a_catch: int) -> str | None:
        """Why it cannot be fitted to such a study."""
        if with_a_catch < self.fewest_visits:
            return f"{NOT_FITTED}: it needs at least {self.fewest_visits} visits"
        if self.time and self.classes and visits > MOST_VISITS_WITH_CLASSES:
            return f"{NOT_FITTED}: it takes at most {MOST_VISITS_WITH_CLASSES} visits"
        return None


MODELS = {
    model.name: model
    for model in (
        CaptureModel("M0", "one chance for all", 2),
        CaptureModel("Mt", "visits differ", 2),
        CaptureModel("Mb", "trap response", 2),
        CaptureModel("Mtb", "visits and response", 3),
        CaptureModel("Mh", "animals differ", 4),
        CaptureModel("Mth", "visits and animals", 4),
        CaptureModel("Mbh", "response and animals", 4),
        CaptureModel("Mtbh", "all three", 4),
    )
}
