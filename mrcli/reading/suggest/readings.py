"""Take a reading, offer the best few, or refuse. Every remedy is tried before it is shown."""

from collections.abc import Sequence
from dataclasses import replace

from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError, Undecided
from mrcli.core.notices import Notice, note, warning
from mrcli.core.remedies import Offer, Remedy
from mrcli.core.terms import either
from mrcli.reading import grouping
from mrcli.reading.building import Built
from mrcli.reading.columns.vocabulary import usual_role
from mrcli.reading.sheet import Doubt, Final
from mrcli.reading.suggest.descriptions import described, offer_of, pinned
from mrcli.reading.suggest.search import Candidate, Keywords, Search, added, distinct, informative
from mrcli.reading.suggest.weighing import SAME, agree, clear_winner, trust, with_recaptures
from mrcli.reading.suggest.weights import CLEAR, FAIR, HOPELESS, MARGIN, STRONG, SURE, Choice

# In an error, and in the list of suggestions.
_MOST_SHOWN, _MOST_LISTED = 4, 8


class Readings:
    """The ways to read some tables, beginning with the options as they were given."""

    def __init__(self, search: Search) -> None:
        self.search = search
        outcome = search.attempt({})
        # Why the options as given will not do.
        self.error: DataError | None = None
        self.taken: Candidate | None = None
        self.rivals: list[Candidate] = []
        # The readings that the error's own remedies lead to.
        self.answers: list[Candidate] = []
        if isinstance(outcome, Built) and outcome.studies:
            self._weigh(Candidate({}, outcome, trust(outcome)))
        else:
            self.error = outcome if isinstance(outcome, DataError) else outcome.errors[0]
            self._seek(self.error)

    def _weigh(self, own: Candidate) -> None:
        """The headers gave a reading. Keep it, unless the values plainly speak against it."""
        self.taken = own
        if own.points >= SURE or self.search.given.get("col"):
            return
        self.rivals = [x for x in with_recaptures(self.search.proposed()) if not agree(x, own)]
        winner = clear_winner(self.rivals)
        if (
            winner
            and own.points <= Choice.WEAK_ENOUGH_TO_REPLACE
            and winner.points >= own.points + MARGIN
        ):
            self.taken = winner
            self.rivals += self.search.mended(pinned(own.built), own.points - MARGIN)

    def _seek(self, error: DataError) -> None:
        if isinstance(error, Final):
            return
        proposed = with_recaptures(self.search.proposed())
        own = self.search.attempt({})
        failed = own.layout if isinstance(own, Built) else None
        if not isinstance(error, Doubt):
            # A slip in the data is to be corrected. Few other readings deserve a mention.
            # The layout that failed is put in groups as it stands, and needs no proposal for it.
            proposed = [
                x for x in proposed if (x.points if x.built.layout == failed else x.promise) > FAIR
            ]
        answers = self.answers = list(self.search.mended({}, Choice.AN_ANSWER))
        # An answer takes fewer options than a proposal with the same outcome, and gets its points.
        points = {x.outcome: x.points for x in distinct(proposed)}
        answers = [replace(x, points=max(x.points, points.get(x.outcome, 0))) for x in answers]
        if isinstance(error, Doubt) and distinct(answers):
            proposed = [
                candidate for candidate in proposed if candidate.points > Choice.RIVAL_TO_AN_ANSWER
            ]
        self.rivals = [*answers, *proposed]
        winner = clear_winner(proposed)
        # A question about the very layout that wins is for the user, as is a slip in it.
        asked = {failed, *(answer.built.layout for answer in answers)}
        if winner and (winner.built.layout not in asked or winner.options.get("transpose")):
            self.taken = winner
        elif isinstance(error, Doubt) and len(error.remedies) == 1:
            # A question with one answer needs no asking if the values give that answer too.
            best, only = distinct(proposed)[:1], [answer.outcome for answer in distinct(answers)]
            if best and best[0].points >= STRONG and only == [best[0].outcome]:
                self.taken = best[0]

    def ranked(self) -> list[Candidate]:
        """Those worth a line: near enough to the best, and unlike any before them."""
        own = [] if self.taken is None else self.search.ranked([self.taken])
        every = distinct([*own, *self.search.ranked(self.rivals)])
        kept_anyway = self.taken and self.taken.built
        every = [
            x for x in every if x.built is kept_anyway or any(map(informative, x.built.studies))
        ]
        # The answers to a question all stand, as does the reading that needs no options.
        standing = {x.outcome for x in ([self.taken] if self.taken else self.answers)}
        kept: list[Candidate] = []
        for one in every:
            near = one.points > every[0].points - HOPELESS and len(kept) < _MOST_LISTED
            fresh = not any(agree(one, other, SAME) for other in kept)
            if (near and fresh) or one.outcome in standing:
                kept.append(one)
        return kept

    def offers(self, most: int | None = None) -> list[Offer]:
        return list(map(self.offer, self.ranked()[:most]))

    def offer(self, one: Candidate) -> Offer:
        return offer_of(one.built, added(self.search.given, self._shortest(one)))

    def _shortest(self, one: Candidate) -> Keywords:
        """Its options, but for the columns that their headers name well enough."""
        named = one.options.get("col", {})
        needed = {role: name for role, name in named.items() if usual_role(name) != role}
        if len(needed) < len(named) and self.search.is_small:
            options = {key: x for key, x in {**one.options, "col": needed}.items() if x}
            built = self.search.attempt(options)
            same = isinstance(built, Built) and replace(one, built=built).outcome == one.outcome
            # With no column named, a reading that is not trusted would be looked at again.
            if same and isinstance(built, Built) and (needed or trust(built) >= SURE):
                return options
        return one.options

    def dataset(self) -> Dataset:
        if self.taken is not None:
            return self._with_tried_remedies(self.taken)
        assert self.error is not None
        if offers := self.offers(_MOST_SHOWN):
            raise Undecided(self.error.statement, offers)
        outcome = self.search.attempt({})
        if isinstance(outcome, Built) and outcome.dataset.grouped:
            return self._with_tried_remedies(Candidate({}, outcome, 0))
        raise self._refusal(self.error)

    def _refusal(self, error: DataError) -> DataError:
        if not error.remedies:
            return error
        # Each answer to the question fails, and the first failure is the thing to mend.
        outcome = self.search.attempt(error.remedies[0].options)
        if isinstance(error, Doubt) and not error.advice:
            few = DataError(
                f"It has too few {either('visits with a catch', 'lists')} to estimate from."
            )
            cause = outcome if isinstance(outcome, DataError) else outcome.errors.get(0, few)
            return DataError(f"{error.statement} No way to read it works. {cause.statement}")
        advice = f" {error.advice}." if isinstance(error, Doubt) else ""
        return DataError(error.statement + advice)

    def _with_tried_remedies(self, taken: Candidate) -> Dataset:
        built = taken.built
        notices = [*self._how_it_was_read(taken), *built.dataset.notices, *self._unnoticed(taken)]
        notices = [
            replace(notice, remedies=self._tried(notice.remedies, taken))
            if notice.remedies
            else notice
            for notice in self._with_best_groups(notices, taken)
        ]
        groups = list(built.dataset.groups)
        for place, error in built.errors.items():
            if error.remedies:
                mended = [x for x in error.remedies if self._mends(x, taken)]
                message = DataError(error.statement, remedies=self._tried(mended, taken))
                groups[place] = replace(groups[place], error=str(message))
        options = added(self.search.given, taken.options)
        return replace(built.dataset, groups=groups, notices=notices, options=options)

    def _mends(self, remedy: Remedy, taken: Candidate) -> bool:
        outcome = self.search.attempt(added(taken.options, remedy.options))
        return isinstance(outcome, Built) and len(outcome.errors) < len(taken.built.errors)

    def _tried(self, remedies: Sequence[Remedy], taken: Candidate) -> tuple[Remedy, ...]:
        """Those that work, each with all that it takes beside the user's own options."""
        tried = []
        for remedy in remedies:
            options = added(taken.options, remedy.options)
            if remedy.command is not None:
                tried.append(remedy)
            elif self.search.works(options):
                # In Python a second `by` takes the place of the first.
                by = {"by": added(self.search.given, options)["by"]} if "by" in options else {}
                tried.append(replace(remedy, options={**options, **by}))
        return tuple(tried)

    def _how_it_was_read(self, taken: Candidate) -> list[Notice]:
        if taken.options:
            message = f"The reading is a guess from the values: {described(taken.built)}."
            others = Remedy("For other readings", {"suggest": True}, "summarize")
            return [note("read-by-values", message, others)]
        rival = next(iter(distinct(self.rivals)), None)
        if rival is None or rival.points <= taken.points:
            return []
        message = f"It was read as {described(taken.built)}, but its values suggest otherwise."
        remedy = Remedy(f"For {described(rival.built)}", self._shortest(rival))
        return [warning("other-reading", message, remedy)]

    def _unnoticed(self, taken: Candidate) -> list[Notice]:
        """Populations that only the values give away."""
        told = [x.remedies[0].options for x in taken.built.dataset.notices if x.code == "pooled"]
        found = [
            grouping.pooled(split.column, warn=split.points >= CLEAR, why=split.why)
            for split in self.search.splits(taken.built)
            if split.why or (split.points > 0 and not split.timed)
        ]
        return [notice for notice in found if notice.remedies[0].options not in told]

    def _with_best_groups(self, notices: list[Notice], taken: Candidate) -> list[Notice]:
        """Give the first warning of pooled sites or seasons the options that mend them all."""
        doubts = [x for x in notices if x.code in ("pooled", "long-study") and x.warning]
        in_days = taken.built.sheet and taken.built.sheet.traces and len(taken.built.studies) == 1
        if not doubts and not (in_days and self.search.may_be_events(taken.built)):
            return notices
        # Nothing is ranked if every group fails.
        best = next(iter(self.search.ranked([taken])), taken)
        more = _beyond(best.options, taken.options)
        if not more:
            return notices
        remedy = Remedy(f"For {described(best.built)}", more)
        if not doubts:
            merges = more.keys() & {"visit_by", "col"}
            message = (
                "Each date was taken as a visit, but the recaptures fall between events of several "
                "days and seldom within one. Animals that had no time to mix make the estimate off."
            )
            return [*notices, *[warning("events", message, remedy)] * bool(merges)]
        if any(x.options == more for notice in doubts for x in notice.remedies):
            return notices
        first = next((notice for notice in doubts if not notice.remedies), doubts[0])
        remedy = replace(
            remedy,
            purpose="To keep all that differ apart" if "by" in more else "For a visit an event",
        )
        return [replace(x, remedies=(*x.remedies, remedy)) if x is first else x for x in notices]


def _beyond(options: Keywords, base: Keywords) -> dict[str, object]:
    return {name: value for name, value in options.items() if base.get(name) != value}
