"""The `unequal` answer for removal, written from docs/specification.md with no sight of the source.

The symbols and the order are those of that page. Keep it independent: when it disagrees with the
package, correct it from the page, and never from the package's code.
"""

from bisect import bisect_left

import numpy as np
from scipy import optimize, special, stats

from tests.designs.rebuilt_tags import prior_of_cv, steps

CVS = np.array([0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 1.75, 2])
HIDDEN = {0: 0.9, 0.04: 0.02, 0.12: 0.02, 0.20: 0.02, 0.28: 0.02, 0.36: 0.02}
HUGE = 10**8


def escaping(E, c, p):
    """S(E)."""
    if c == 0:
        return (1 - p) ** E
    r = ((1 - p) ** -(c**2) - 1) / c**2
    return (1 + c**2 * r * E) ** (-1 / c**2)


def posterior_odds(n, e):
    """Values of o and their masses, after both allowances."""
    w = min(1, 500 / n.sum())
    E = np.concatenate([[0], np.cumsum(e)])
    points, log_mass = [], []
    for c, prior in zip(CVS, prior_of_cv(CVS, 0.6), strict=True):
        for p in special.expit(steps(-10, 5, 0.1)):
            S = escaping(E, c, p)
            loglik = w * n @ np.log((S[:-1] - S[1:]) / (1 - S[-1]))
            points.append((c, max(special.logit(S[-1]), -16)))
            log_mass.append(np.log(prior * p * (1 - p)) + loglik)

    # A lattice this fine stands for the continuous y′.
    lattice = steps(-20, 15, 0.01)
    mass = np.zeros(len(lattice))
    for (c, y), point_mass in zip(points, special.softmax(log_mass), strict=True):
        density = np.exp(-((lattice - y) ** 2) / (2 * (0.05**2 + (0.2 * c) ** 2)))
        mass += point_mass * density / density.sum()
    odds = [(np.exp(lattice) + h) / (1 - h) for h in HIDDEN]
    return np.ravel(odds), np.ravel([prior * mass for prior in HIDDEN.values()])


def profile_loglik(N, n, e):
    """ℓ(N): the log-likelihood of N like animals, at the best rate q."""
    left = N - np.cumsum(n)

    def loss(log_q):
        return -(n @ np.log(-np.expm1(-np.exp(log_q) * e)) - np.exp(log_q) * e @ left)

    best = optimize.minimize_scalar(loss, bounds=(-25, 8), options={"xatol": 1e-9})
    return np.log(N - np.arange(n.sum())).sum() - best.fun


def dispersion(n, e):
    """φ: Pearson's statistic over its degrees of freedom where the test fails, or else 1."""
    E = np.concatenate([[0], np.cumsum(e)])

    def shares(q):
        return -np.diff(np.exp(-q * E)) / (1 - np.exp(-q * E[-1]))

    best = optimize.minimize_scalar(lambda q: -n @ np.log(shares(q)), bounds=(1e-6, 50))
    cells, pending = [], np.zeros(2)
    for catch_and_expected in zip(n, n.sum() * shares(best.x), strict=True):
        pending = pending + catch_and_expected
        if pending[1] >= 2:
            cells.append(pending)
            pending = np.zeros(2)
    df = len(cells) - 2
    if df < 1:
        return 1
    cells[-1] += pending
    pearson = sum((catch - expected) ** 2 / expected for catch, expected in cells)
    return pearson / df if stats.chi2.sf(pearson, df) < 0.05 else 1


def profile_interval(n, e, level):
    D = n.sum()
    best = optimize.minimize_scalar(
        lambda log_N: -profile_loglik(np.exp(log_N), n, e), bounds=np.log([D, HUGE])
    )
    top = max(D, np.exp(best.x), key=lambda N: profile_loglik(N, n, e))

    def limit(drop, end, beyond):
        def excess(N):
            return profile_loglik(N, n, e) - profile_loglik(top, n, e) + drop

        return beyond if excess(end) >= 0 else optimize.brentq(excess, top, end)

    drop = stats.chi2.ppf(level, 1) / 2
    if np.ptp(e) == 0:
        return limit(drop, D, D), limit(drop, HUGE, np.inf)
    drop *= dispersion(n, e)
    for_few = 1 + min(14 / D, 1) ** 3
    return np.floor(limit(drop, D, D)), np.ceil(limit(drop * for_few, HUGE, np.inf))


def answer(catches, efforts, level=0.95):
    """The estimate, or None, and its limits."""
    n, e = np.array(catches), np.array(efforts) / np.mean(efforts)
    D, k = n.sum(), len(n)
    if n @ (np.cumsum(e) - e / 2) >= D * k / 2 - 1e-9:
        return None, D, np.inf
    o, mass = posterior_odds(n, e)
    o, mass = o[mass > 1e-12], mass[mass > 1e-12]

    def quantile(P):
        def distribution(unseen):
            return mass @ stats.nbinom.cdf(unseen, D, 1 / (1 + o))

        return D + bisect_left(range(HUGE), P, key=distribution)

    tail = (1 - level) / 2
    lower, upper = profile_interval(n, e, level)
    return quantile(0.5), min(quantile(tail), lower), max(quantile(1 - tail), upper)
