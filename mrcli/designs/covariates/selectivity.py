"""Did either event catch some sizes more readily than others?

The estimate holds if one event gave every animal the same chance, so only two selective events
harm it. The recaptured are compared with the animals that were not recaptured, not with whole
catches that contain them: samples that overlap would hide part of any difference.
"""

from dataclasses import dataclass

from mrcli.core.study import Study
from mrcli.core.wording import p_value
from mrcli.designs.covariates.lengths import Comparison, Events, events_of
from mrcli.stats.significance import Test

MARKING, RECAPTURE = "size-selectivity-marking", "size-selectivity-recapture"

# The large-sample p-value needs a few measured animals on each side.
_FEWEST_MEASURED = 5
# Once one event is known to be selective, the estimate rests on the other alone, and a test that
# narrowly passes is no proof. This is the level at which the other stops being trusted.
_DOUBT = 0.1
# The same, for the sharper test at the one length that the first event points to.
_DOUBT_AT_CUT = 0.05
# Curves that cross show a hump if the lesser gap is at least this share of the greater.
_HUMP = 0.5
_LARGER, _SMALLER = "larger animals", "smaller animals"


@dataclass(frozen=True)
class Event:
    """What the lengths say of one event."""

    check: str
    # As a sentence's subject.
    name: str
    comparison: Comparison
    test: Test | None

    @classmethod
    def tested(cls, check: str, name: str, comparison: Comparison) -> "Event":
        if min(comparison.others.size, comparison.recaptured.size) < _FEWEST_MEASURED:
            return cls(check, name, comparison, None)
        return cls(check, name, comparison, Test(*comparison.kolmogorov_smirnov()))

    def below(self, alpha: float) -> bool:
        return self.test is not None and self.test.p < alpha

    @property
    def p(self) -> str:
        assert self.test is not None
        return p_value(self.test.p)

    @property
    def favoured(self) -> str:
        gaps = self.comparison.gaps()[1]
        larger, smaller = gaps.max(), -gaps.min()
        if min(larger, smaller) < _HUMP * max(larger, smaller):
            return _LARGER if larger > smaller else _SMALLER
        return "middle sizes" if gaps.argmax() < gaps.argmin() else "the smallest and largest"


@dataclass(frozen=True)
class Selectivity:
    events: Events
    marking: Event
    recapture: Event

    @classmethod
    def of(cls, study: Study) -> "Selectivity":
        events = events_of(study)
        names = ["The marking event", "The recapture event"]
        if study.active_visits > 2:
            names = [
                f"Marking (up to visit {events.early})",
                f"Recapture (from visit {events.late})",
            ]
        # Marks show what the first event caught, and recaptures what the second took of them.
        marking = Event.tested(MARKING, names[0], events.caught)
        return cls(events, marking, Event.tested(RECAPTURE, names[1], events.marked))

    @property
    def both(self) -> tuple[Event, Event]:
        return self.marking, self.recapture

    def other(self, event: Event) -> Event:
        return self.recapture if event is self.marking else self.marking

    def doubt(self, event: Event, alpha: float) -> str | None:
        """The sign, if any, that an event whose own test passes is selective like the other.

        Kolmogorov-Smirnov's test looks everywhere and so sees little, least of all in the tails.
        The other event shows where to look.
        """
        other = self.other(event)
        if event.test is None or event.below(alpha) or not other.below(alpha):
            return None
        if event.below(_DOUBT):
            return event.p
        growth = event.comparison.recaptured.median - other.comparison.recaptured.median
        cut = other.comparison.widest()
        p = event.comparison.p_at(cut + growth)
        return f"{p_value(p)} for a split at {cut:.4g}" if p < _DOUBT_AT_CUT else None

    def harms(self, event: Event, alpha: float) -> bool:
        """Whether this event is selective, and the other cannot be trusted to make up for it."""
        other = self.other(event)
        untrusted = other.test is None or other.below(alpha) or self.doubt(other, alpha)
        return event.below(alpha) and bool(untrusted)

    def finding(self, event: Event, alpha: float) -> str:
        """What the event did."""
        if event.test is None:
            return "Not tested: too few of the recaptured, or of the others, were measured."
        if self.doubt(event, alpha) or (event.below(_DOUBT) and not event.below(alpha)):
            return f"{event.name} passes ({event.p}), but too narrowly to rely on."
        if not event.below(alpha):
            return f"{event.name} shows no sign of being selective for size ({event.p})."
        said = f"{event.name} favoured {event.favoured} ({event.p})."
        if event is self.recapture and self.events.growth_unknown and event.favoured == _LARGER:
            said += " Growth, which batch marks cannot show, looks the same."
        return said

    def consequence(self, event: Event, alpha: float) -> str:
        """What follows for the usual estimate, given that this event was selective."""
        other = self.other(event)
        name = "marking" if other is self.marking else "recapture"
        if other.test is None:
            return f"The estimate holds only if the {name} event did not, which cannot be tested."
        if not self.harms(event, alpha):
            return (
                f"One selective event does the estimate no harm, and the {name} event shows no "
                f"sign of it ({other.p})."
            )
        pair = {event.favoured, other.favoured}
        bias = "too low" if len(pair) == 1 else "too high" if pair == {_LARGER, _SMALLER} else "off"
        if doubt := self.doubt(other, alpha):
            return (
                f"The {name} event seems selective too ({doubt}), and then an estimate that "
                f"ignores size is {bias}."
            )
        return f"With both events selective, an estimate that ignores size is {bias}."
