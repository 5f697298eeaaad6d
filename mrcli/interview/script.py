"""The interview, from the first question to the counts that the owner has confirmed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mrcli.core.dataset import Dataset
from mrcli.core.remedies import speaking
from mrcli.interview.amounts import ask_biomass, ask_density
from mrcli.interview.doubts import ask_doubts
from mrcli.interview.draft import Draft
from mrcli.interview.populations import ask_populations
from mrcli.interview.review import Review
from mrcli.interview.rows import ask_row, ask_sheets
from mrcli.interview.talk import Asker, Choice, Talk
from mrcli.interview.visits import ask_visit


class Outcome(NamedTuple):
    # Those that were given, with the answers.
    options: dict[str, Any]
    dataset: Dataset
    ending: Any


def interview(
    files: Sequence[str],
    given: Mapping[str, Any],
    asker: Asker,
    endings: Sequence[Choice],
    finish: Callable[[Talk, Any], Any] = lambda _, ending: ending,
) -> Outcome:
    """`endings` are the ways to say yes to the counts, and `finish` may ask more about one."""
    talk, draft = Talk(asker), Draft(files, given)
    review = Review(talk, draft)

    def script() -> Outcome:
        draft.restart()
        # A file that cannot be loaded is an error for the command line, which speaks of flags.
        ask_sheets(talk, draft)
        with speaking("plain"):
            kind, guess = ask_row(talk, draft)
            ask_visit(talk, draft, kind, guess)
            ask_populations(talk, draft, kind, guess)
            ask_doubts(talk, draft, kind, guess)
            ask_density(talk, draft)
            ask_biomass(talk, draft)
            built, ending = review.confirmed(endings)
        dataset = replace(built.dataset, inputs=files, options=draft.options)
        return Outcome({**given, **draft.options}, dataset, finish(talk, ending))

    return talk.run(script)
