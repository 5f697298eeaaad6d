"""The equations of docs/specification.md, written slowly and with nothing from the package."""

import numpy as np
from scipy import integrate, optimize, stats

CVS = [0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 1.75, 2]
LOGITS = np.arange(-100, 51) / 10
CHANCES = 1 / (1 + np.exp(-LOGITS))
HIDDEN = {0: 0.9, 0.04: 0.02, 0.12: 0.02, 0.2: 0.02, 0.28: 0.02, 0.36: 0.02}


def cv_prior():
    edges = [0, *((a + b) / 2 for a, b in zip(CVS, CVS[1:], strict=False)), 2]
    mass = np.diff(edges) * stats.norm.pdf(CVS, scale=0.6)
    return 2 / 3 * mass / mass.sum() + np.equal(CVS, 0) / 3


def rate(chance, cv):
    return ((1 - chance) ** -(cv**2) - 1) / cv**2 if cv else -np.log(1 - chance)


def escape(effort, chance, cv):
    exposure = effort * rate(chance, cv)
    return (1 + cv**2 * exposure) ** -(cv**-2) if cv else np.exp(-exposure)


def passes_loglik(caught, effort, cv):
    so_far = np.cumsum([0, *effort]) / np.mean(effort)
    left = [escape(e, CHANCES, cv) for e in so_far]
    shares = [(a - b) / (1 - left[-1]) for a, b in zip(left, left[1:], strict=False)]
    loglik = sum(n * np.log(share) for n, share in zip(caught, shares, strict=True))
    return loglik * min(1, 500 / sum(caught))


def history_chance(history, effort, chance, cv):
    def given(own):
        caught = 1 - np.exp(-own * rate(chance, cv) * np.array(effort))
        return np.where(history, caught, 1 - caught).prod()

    if not cv:
        return given(1)
    animals = stats.gamma(cv**-2, scale=cv**2)
    return integrate.quad(lambda share: given(animals.ppf(share)), 0, 1)[0]


def sizes(posterior, seen, visits, cvs=CVS, hidden=HIDDEN):
    """The median and 95% limits of N, from a posterior by CV and chance."""
    errors = np.linspace(-4, 4, 33)
    chances = stats.norm.pdf(errors)
    odds, weights = [], []
    for cv, mass in zip(cvs, posterior / posterior.sum(), strict=True):
        left = escape(visits, CHANCES, cv)[mass > 1e-7]
        for error, chance in zip(errors, chances / chances.sum(), strict=True):
            moved = left / (1 - left) * np.exp(error * np.hypot(0.05, 0.2 * cv))
            for share, probability in hidden.items():
                odds += list((moved + share) / (1 - share))
                weights += list(mass[mass > 1e-7] * chance * probability)

    def quantile(share):
        def short(count):
            return np.dot(weights, stats.nbinom.cdf(count, seen, 1 / (1 + np.array(odds)))) - share

        return 0 if short(0) >= 0 else round(optimize.bisect(short, 0, 1e3 * seen, xtol=0.1))

    return [seen + quantile(share) for share in (0.5, 0.025, 0.975)]


def shared_posteriors(logliks, seen):
    """Each group's posterior over the logits, at one CV, by a loop over all that is common."""
    likelihoods = np.exp(logliks - logliks.max(axis=1, keepdims=True))
    x = np.round(4 * (np.log(seen) - np.log(seen).mean())) / 4
    own = CHANCES * (1 - CHANCES) / (CHANCES * (1 - CHANCES)).sum()
    sds, means = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.1, 1.5, 2], np.linspace(-5, 4, 61)
    found = np.zeros(logliks.shape)
    for sd, width in zip(sds, np.gradient(sds), strict=True):
        for slope in np.linspace(-1, 1, 11):
            z = (LOGITS - means[:, None, None] - slope * x[:, None]) / sd
            normal = np.exp(-(z**2) / 2) + 1e-300
            joint = likelihoods * (0.99 * normal / normal.sum(axis=2, keepdims=True) + 0.01 * own)
            marginal = joint.sum(axis=2, keepdims=True)
            prior = width * stats.norm.pdf(sd) * stats.norm.pdf(slope, scale=0.4)
            weights = prior * stats.logistic.pdf(means) * marginal.prod(axis=1)[:, 0]
            found += np.tensordot(weights, joint / marginal, 1)
    return found / found.sum(axis=1, keepdims=True)


def drawn_sizes(posterior, seen, visits, rng, draws=200_000):
    """N for a group of like animals."""
    left = escape(visits, rng.choice(CHANCES, draws, p=posterior / posterior.sum()), 0)
    return seen + rng.negative_binomial(seen, 1 - left)
