"""Mh, Mth, Mbh and Mtbh: two classes of animal, at a given number unseen (Pledger 2000).

The logit of a chance is a visit's effect + a response once marked + the second class's gap.
A `state` holds the logit of the second class's share, the gap, the visits' effects (one for all,
where visits are alike) and the response, if there is one. A mixture has several local maxima,
so each fit is made from several starts, all at once.
"""

import numpy as np

from mrcli.core.samples import Array
from mrcli.designs.capture_models.chances import Chances
from mrcli.designs.capture_models.profile import Fits
from mrcli.designs.capture_models.tallies import SufficientStatistics, distinct_cells
from mrcli.stats.newton import maximize

_SHARE, _GAP, _EFFECTS = 0, 1, slice(2, None)
# The gain in log-likelihood at which a fit has converged.
_ROUGH_TOLERANCE, _TOLERANCE = 1e-6, 1e-10
# Two starts whose logits are all this close would converge to one maximum.
_SAME_START = 0.25
# Of the animals on one side of a start's split, the share that begins in the other class.
_MISCLASSIFIED = 0.05
# Between the classes' logits, at a start that has no split to go by.
_INITIAL_GAP = 1.5
# The effect of a visit that caught nothing: a chance of 0 to rounding.
_EMPTY_VISIT_LOGIT = -36.0
# Added to the counts behind a start, to keep its logits finite.
_PSEUDOCOUNT = 0.01
# Numbers in the largest array of one pass, so that a pass stays in the processor's cache.
_BLOCK = 150_000


class TwoClasses:
    """A slot is a kind of trial with a chance of its own: a visit, unmarked or marked."""

    def __init__(self, statistics: SufficientStatistics, *, time: bool, response: bool) -> None:
        self._visits, self._time, self._response = statistics.visits, time, response
        cells, place = distinct_cells(statistics.cells * [response, 1, 1])
        self._animals = np.zeros((len(cells) + 1, len(statistics)))
        np.add.at(self._animals, place + 1, statistics.animals.T)
        # Cell 0 holds the animals never caught.
        first, self._times, at_risk = np.vstack(
            [[statistics.visits - 1, 0, statistics.visits], cells]
        ).T
        spans = [(0, first + 1), (first + 1, at_risk)] if response else [(0, at_risk)]
        self._trials = np.hstack([self._trials_between(*span) for span in spans])
        catches = [statistics.first, statistics.again] if response else [statistics.caught]
        self._catches = np.hstack([c if time else c.sum(axis=1, keepdims=True) for c in catches]).T
        effects = np.eye(statistics.visits if time else 1)
        marked = np.repeat([0.0, 1.0], len(effects))
        self._design = np.column_stack([np.vstack([effects] * 2), marked]) if response else effects
        self._squares = np.einsum("sp,sq->pqs", self._design, self._design)
        self._contrasts = self._contrast_matrix()

    def _trials_between(self, start: Array | int, end: Array) -> Array:
        """By cell and slot, the trials from one visit up to another."""
        if not self._time:
            return (end - start)[:, None].astype(float)
        visit = np.arange(self._visits)[:, None]
        return ((start <= visit) & (visit < end)).T.astype(float)

    def _contrast_matrix(self) -> Array:
        """From 1 and both classes' chances to the difference between their scores in each cell."""
        cells, slots = self._trials.shape
        matrix = np.zeros((1 + 2 * slots, 2 + self._design.shape[1], cells))
        in_first, in_second = matrix[1 : 1 + slots], matrix[1 + slots :]
        matrix[0, _SHARE], matrix[0, _GAP], in_second[:, _GAP] = 1, self._times, -self._trials.T
        in_first[:, _EFFECTS] = np.einsum("sp,cs->spc", self._design, self._trials)
        in_second[:, _EFFECTS] = -in_first[:, _EFFECTS]
        return matrix.reshape(len(matrix), -1)

    def fit(
        self, which: Array, unseen: Array, near: Array | None = None, *, roughly: bool = False
    ) -> Fits:
        """`near` holds, by start and fit, the states of fits at other numbers unseen."""
        animals, catches = self._animals[:, which], self._catches[:, which]
        animals[0] = unseen
        if near is None:
            starts, wanted = self._starts(animals, catches)
        else:
            starts, wanted = near, np.abs(near - near[0]).max(axis=-1) > _SAME_START
            wanted[0] = True
        owner = np.nonzero(wanted)[1]
        animals, catches = animals[:, owner], self._design.T @ catches[:, owner]
        block = max(_BLOCK // self._contrasts.shape[1], 1)

        def objective(logits: Array, some: Array) -> tuple[Array, Array, Array]:
            parts = [slice(start, start + block) for start in range(0, len(some), block)]
            found = [
                self._derivatives(logits[:, p], animals.take(some[p], 1), catches.take(some[p], 1))
                for p in parts
            ]
            if len(found) == 1:
                return found[0]
            loglik, gradient, information = (
                np.concatenate(x, axis=-1) for x in zip(*found, strict=True)
            )
            return loglik, gradient, information

        tolerance = _ROUGH_TOLERANCE if roughly else _TOLERANCE
        estimates, maxima, converged = maximize(objective, starts[wanted].T.copy(), tolerance)
        by_start, place = np.full(wanted.shape, -np.inf), np.zeros(wanted.shape, dtype=int)
        by_start[wanted], place[wanted] = maxima, np.arange(len(maxima))
        best = place[by_start.argmax(axis=0), np.arange(len(which))]
        log_shares, log_misses, _ = self._by_class(estimates[:, best])
        log_missed = _log_missed(log_shares, self._trials[0] @ log_misses)
        return Fits(unseen, maxima[best], log_missed, estimates[:, best].T, converged[best])

    def _starts(self, animals: Array, catches: Array) -> tuple[Array, Array]:
        """Split the animals at a few numbers of captures, and take each side's own rate."""
        times, seen = self._times[:, None], animals[1:].sum(axis=0)
        mean, most = (times * animals).sum(axis=0) / seen, (times * (animals > 0)).max(axis=0)
        cuts = np.sort([0 * seen, 0 * seen + 1, np.ceil(mean)], axis=0)
        in_low_class = np.where(times <= cuts[:, None], 1 - _MISCLASSIFIED, _MISCLASSIFIED)
        # A class of the few animals caught most, which any misclassified ones would outnumber.
        in_low_class = np.concatenate([in_low_class, [np.where(times < most, 1, 0.5)]])
        in_low_class[:, 0] = 1
        sides = np.stack([1 - in_low_class, in_low_class]) * animals
        successes, trials = self._times @ sides, self._trials.sum(axis=1) @ sides
        rates = _log_odds(successes, trials)
        starts = np.zeros((2 + self._design.shape[1], len(in_low_class), len(seen)))
        starts[_SHARE] = np.log(sides[1].sum(axis=1) / sides[0].sum(axis=1))
        starts[_GAP], starts[_EFFECTS] = rates[1] - rates[0], rates[0]
        wanted = np.diff(cuts, axis=0, prepend=-1, append=np.inf) > 0
        if self._response:
            starts[-1] = 0
            starts = np.hstack([starts, self._by_response(animals, catches)[:, None]])
            wanted = np.vstack([wanted, wanted[0]])
        if self._time:
            caught = catches.reshape(-1, self._visits, len(seen)).sum(axis=0)
            with np.errstate(divide="ignore"):
                log_relative_catch = np.log(caught / caught.mean(axis=0))
            starts[2 : 2 + self._visits] += np.maximum(log_relative_catch, _EMPTY_VISIT_LOGIT)[
                :, None
            ]
        return np.moveaxis(starts, 0, -1), wanted

    def _by_response(self, animals: Array, catches: Array) -> Array:
        """A start at which the response, and not a class, accounts for those unseen."""
        successes, trials = (
            by_slot.reshape(2, -1, animals.shape[1]).sum(axis=1)
            for by_slot in (catches, self._trials.T @ animals)
        )
        unmarked, marked = _log_odds(successes, trials)
        start = np.zeros((2 + self._design.shape[1], animals.shape[1]))
        start[_GAP], start[_EFFECTS], start[-1] = (
            -_INITIAL_GAP,
            unmarked + _INITIAL_GAP / 2,
            marked - unmarked,
        )
        return start

    def _by_class(self, logits: Array) -> tuple[Array, Array, Array]:
        """The log of each class's share; by slot, the log chance of a miss and that of a hit."""
        every = np.empty((2, 1 + len(self._design), logits.shape[1]))
        every[0, 0], every[1, 0] = logits[_SHARE], -logits[_SHARE]
        every[0, 1:] = self._design @ logits[_EFFECTS]
        every[1, 1:] = every[0, 1:] + logits[_GAP]
        odds = np.exp(every)
        log_misses = -np.log1p(odds)
        return log_misses[:, 0], log_misses[:, 1:], odds[:, 1:] / (1 + odds[:, 1:])

    def _derivatives(
        self, logits: Array, animals: Array, catches: Array
    ) -> tuple[Array, Array, Array]:
        log_shares, log_misses, chances = self._by_class(logits)
        count, size = animals.shape[1], len(logits)
        # Each cell's log chance in each class, but for the effects' part, which they share.
        within = self._trials @ log_misses
        log_missed = _log_missed(log_shares, within[:, 0])
        within[1] += self._times[:, None] * logits[_GAP]
        joint = within + log_shares[:, None]
        larger = np.maximum(joint[0], joint[1])
        posterior = np.exp(joint - larger)
        either = posterior[0] + posterior[1]
        posterior /= either
        either = larger + np.log(either)
        either[0] = log_missed
        loglik = (animals * either).sum(axis=0) + (catches * logits[_EFFECTS]).sum(axis=0)

        members, shares = animals * posterior, np.exp(log_shares)
        sizes, expected = members.sum(axis=1), (self._trials.T @ members) * chances
        gradient = np.empty_like(logits)
        gradient[_SHARE] = sizes[1] * shares[0] - sizes[0] * shares[1]
        gradient[_GAP] = self._times @ members[1] - expected[1].sum(axis=0)
        gradient[_EFFECTS] = catches - self._design.T @ (expected[0] + expected[1])

        # Observed information = complete-data information - missing information; Louis (1982).
        variances = expected * (1 - chances)
        information = np.zeros((size, size, count))
        information[_SHARE, _SHARE] = (sizes[0] + sizes[1]) * shares[0] * shares[1]
        information[_GAP, _GAP] = variances[1].sum(axis=0)
        information[_GAP, _EFFECTS] = information[_EFFECTS, _GAP] = self._design.T @ variances[1]
        information[_EFFECTS, _EFFECTS] = self._squares @ (variances[0] + variances[1])
        terms = np.vstack([np.ones(count), chances[0], chances[1]])
        contrast = (terms.T @ self._contrasts).reshape(count, size, -1)
        weighted = contrast * (members[0] * posterior[1]).T.copy()[:, None]
        information -= (weighted @ contrast.transpose(0, 2, 1)).transpose(1, 2, 0)
        return loglik, gradient, information

    def chances(self, state: Array) -> Chances:
        """With the class that is harder to catch first."""
        log_shares, _, chances = self._by_class(state.T)
        swapped = state[:, _GAP] < 0
        shares = np.exp(np.where(swapped, log_shares[::-1], log_shares)).T
        by_slot = np.moveaxis(np.where(swapped, chances[::-1], chances), -1, 0)
        kinds = np.split(by_slot, 1 + self._response, axis=-1)
        shape = (len(state), 2, self._visits)
        return Chances(shares, np.broadcast_to(kinds[0], shape), np.broadcast_to(kinds[-1], shape))


def _log_odds(successes: Array, trials: Array) -> Array:
    return np.log((successes + _PSEUDOCOUNT) / (trials - successes + _PSEUDOCOUNT))


def _log_missed(log_shares: Array, by_class: Array) -> Array:
    """The log chance of never being caught, accurate also where that chance is nearly 1."""
    caught = -(np.exp(log_shares) * np.expm1(by_class)).sum(axis=0)
    joint = log_shares + by_class
    direct = np.logaddexp(joint[0], joint[1])
    return np.where(caught < 0.5, np.log1p(-np.minimum(caught, 0.5)), direct)
