"""The errors that the package raises. Each message names a cause and a remedy."""

from collections.abc import Iterable, Sequence

from mrcli.core.remedies import Offer, Remedy, option_name, with_remedies


class MrError(Exception):
    """Base of every error raised by mrcli."""

    def __init__(self, statement: object = "", *, remedies: Sequence[Remedy] = ()) -> None:
        self.statement, self.remedies = str(statement), tuple(remedies)
        super().__init__(with_remedies(self.statement, remedies))


class DataError(MrError):
    """The data cannot be used as they are."""


class Undecided(DataError):
    """The data can be read in several ways, or only with more options. The best comes first."""

    def __init__(self, statement: str, offers: Sequence[Offer] = ()) -> None:
        ways = [Remedy(f"For {x.description} ({x.tally()})", x.options) for x in offers]
        super().__init__(statement, remedies=ways)
        self.offers = tuple(offers)


class UsageError(MrError):
    """An option is wrong, or two options conflict."""


class NotApplicable(DataError):
    """An option does not apply to a study. If that holds of every group, it is one error."""


class Conflict(UsageError, DataError):
    """Two options cannot go together. It is also a DataError, as which programs may catch it."""

    @classmethod
    def between(cls, first: str, second: str) -> "Conflict":
        return cls(f"{first} cannot go with {second}. Leave one out.")


def require_choice(flag: str, value: str, choices: Iterable[str]) -> None:
    """Refuse a value that is not one of the choices, and list them."""
    names = list(choices)
    if value not in names:
        option = option_name(flag)
        raise UsageError(f"{option} has no choice {value!r}. Use one of: {', '.join(names)}.")
