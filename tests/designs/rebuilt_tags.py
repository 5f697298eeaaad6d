"""The `unequal` answer for tags, written from docs/specification.md with no sight of the source.

The symbols and the order are those of that page. Keep it independent: when it disagrees with the
package, correct it from the page, and never from the package's code.
"""

from collections import Counter
from itertools import combinations, product

import numpy as np
from scipy import optimize, special, stats


class Study:
    """The section "Data": the recorded animals' histories y, their visits present e, and the
    number let go without a tag on each visit. Every visit caught something."""

    def __init__(self, y, e, let_go):
        self.y, self.e = y, e
        self.D, self.k = y.shape
        self.visit = np.arange(1, self.k + 1)
        self.t = y.sum(axis=1)
        self.f = y.argmax(axis=1) + 1
        self.n = y.sum(axis=0) + let_go
        self.u = np.array([np.sum(self.f == j) for j in self.visit]) + let_go
        self.m = self.n - self.u
        self.M = np.array([np.sum((self.f < j) & (e >= j)) for j in self.visit])
        marks_out = self.M > 0
        self.resighting = len(set(self.M[marks_out])) == 1 and self.u[marks_out][:-1].any()
        self.g = let_go / np.maximum(self.u, 1)
        self.R = np.sum(self.t > 1)
        self.d = np.sum(e < self.k)
        early_deaths = np.array([np.sum(e == j) for j in self.visit]) * (self.M.cumsum() == 0)
        self.seen = max(self.M + self.u - early_deaths)
        schnabel = self.n @ self.M / (self.m.sum() + 0.5)
        self.rough_size = max(schnabel, self.seen + 1, max(self.n) + 1)
        self.rough_rate = -np.log(1 - self.n / self.rough_size).sum()
        self.w = 1 / (1 + self.R / 500)
        self.t_capped = np.minimum(self.t, np.ceil(10 * stats.gmean(self.t)))
        self.orderly = self.d + let_go.sum() <= 0.1 * self.D


def steps(first, last, step):
    return np.linspace(first, last, round((last - first) / step) + 1)


def grid(R):
    """The ends of x, its step, and h."""
    if R < 8:
        return -11, 3, 0.2, 0.1
    if R < 100:
        return -4.5, 2, 0.1, 0.1
    return -3.5, 1.5, 0.05, 0.05


def prior_of_cv(c, scale):
    edges = np.concatenate([[0], (c[1:] + c[:-1]) / 2, [c[-1]]])
    spread = np.diff(edges) * np.exp(-(c**2) / (2 * scale**2))
    return (c == 0) / 3 + 2 / 3 * spread / spread.sum()


def gamma_share(alpha, v, s, h):
    y = s + np.log(v)
    W = v * h * np.exp(alpha * np.log(alpha) + alpha * (y - np.exp(y)) - special.gammaln(alpha))
    if alpha > 4:
        W *= v / W.sum()
    W[0] += max(1 - W.sum(), 0)
    return W


def between_neighbours(value, points):
    """A weight of 1, divided linearly between the two points on either side of the value."""
    above = np.searchsorted(points, value)
    W = np.zeros(len(points))
    W[above] = (value - points[above - 1]) / (points[above] - points[above - 1])
    W[above - 1] = 1 - W[above]
    return W


def shape_weights(shape, c, s, h):
    if c == 0:
        W = 1.0 * (abs(s) < h / 2)
    elif shape == "gamma":
        W = gamma_share(1 / c**2, 1, s, h)
    elif shape == "log-normal":
        variance = np.log(1 + c**2)
        W = np.exp(-((s + variance / 2) ** 2) / (2 * variance))
    elif shape == "two classes":
        share = 0.5 / (1 + c**2)
        omega = np.sqrt(share / (1 - share))
        W = share * between_neighbours(1 + c / omega, np.exp(s))
        W += (1 - share) * between_neighbours(1 - c * omega, np.exp(s))
    else:
        kappa = 2 * c**2 / 3
        W = gamma_share(1 / kappa, (1 + kappa) / (1 + c**2), s, h)
    return W / W.sum()


def likelihood(study, a, b, t, f, e):
    """L_i(a). Q(a) is the same for an animal with t = 0 whose first capture never comes."""
    log_L = t * a
    for j in range(e):
        log_L = log_L - np.logaddexp(0, a + b[j])
    for j in range(f - 1):
        if study.g[j] > 0:
            log_L = log_L + np.logaddexp(0, np.log(study.g[j]) + a + b[j])
    return np.exp(log_L)


def never_recorded(study, a, b):
    return likelihood(study, a, b, t=0, f=study.k + 1, e=study.k)


def score_and_information(study, b):
    """U and I at w = 1: the visits' terms, then the pairs'."""
    pairs = list(combinations(range(study.k), 2))

    def terms(y):
        return np.column_stack([y] + [y[:, i] * y[:, j] for i, j in pairs])

    observed = study.y[study.e == study.k]
    possible = np.array(list(product([0, 1], repeat=study.k)))
    U, information = terms(observed).sum(axis=0), 0
    for t, animals in Counter(observed.sum(axis=1)).items():
        y = possible[possible.sum(axis=1) == t]
        chance = special.softmax(y @ b)
        mean = chance @ terms(y)
        U = U - animals * mean
        information = information + animals * ((terms(y) - mean).T * chance) @ (terms(y) - mean)
    return U, information


def visit_effects(study):
    k = study.k
    b = special.logit(study.n / study.rough_size)
    a = np.linspace(-5, 5, 15)
    weight = np.exp(-(a**2) / 4)
    kinds = Counter(zip(study.t, study.f, study.e, strict=True))
    for _ in range(20):
        Q = never_recorded(study, a, b)
        present = np.zeros((k, len(a)))
        for (t, f, e), animals in kinds.items():
            z = weight * likelihood(study, a, b, t, f, e) / (1 - Q)
            present[:e] += animals * z / z.sum()
        weight = present[0]  # All are present on the first visit.
        p = special.expit(a + b[:, None])
        E = p * (present + weight * Q / (1 - Q))
        b = b + np.clip((study.n - E.sum(axis=1)) / ((E * (1 - p)).sum(axis=1) + 0.5), -1, 1)
    if k <= 9 and study.d == 0 and not study.g.any():
        for _ in range(3):
            U, information = score_and_information(study, b)
            b = b + np.clip(np.linalg.solve(np.eye(k) + information[:k, :k], U[:k]), -1, 1)
    return b


def effect_at(rate, b):
    """The a of each rate, by bisection."""
    low, high = np.full(rate.shape, -50.0), rate + 50
    for _ in range(45):
        a = (low + high) / 2
        too_high = sum(np.logaddexp(0, a + b_j) for b_j in b) > rate
        low, high = np.where(too_high, low, a), np.where(too_high, a, high)
    return a


def main_model(study, b):
    """The odds and the mass of each point (shape, c, x)."""
    first, last, step, h = grid(study.R)
    x, s = steps(first, last, step), steps(-7, 4, h)
    cvs = np.concatenate([steps(0, 1.125, 0.075), 1.2 * 1.1 ** np.arange(9)])
    a = effect_at(study.rough_rate * np.exp(x[:, None] + s), b)
    kinds = Counter(zip(study.t_capped, study.f, study.e, strict=True))
    L = {kind: likelihood(study, a, b, *kind) for kind in kinds}
    Q = never_recorded(study, a, b)
    odds, log_mass = [], []
    for shape in ["gamma", "log-normal", "two classes", "some hidden"]:
        for c, prior in zip(cvs, prior_of_cv(cvs, 0.8), strict=True):
            W = shape_weights(shape, c, s, h)
            missed = Q @ W
            loglik = sum(n * np.log(L[kind] @ W / (1 - missed)) for kind, n in kinds.items())
            if study.R == 0:
                loglik += x
            odds.append(missed / (1 - missed))
            log_mass.append(np.log(prior / 4) + study.w * loglik)
    return np.ravel(odds), special.softmax(np.ravel(log_mass))


def trap_point(study, x, s, W, rho):
    """The odds and ℓ′ at each x, for one c and one ρ."""
    k = study.k
    nu = study.rough_rate * np.exp(x[:, None] + s) / k
    p, p_after = -np.expm1(-nu * np.exp(-rho)), -np.expm1(-nu)
    P = np.zeros((k + 1, *nu.shape))
    P[0] = 1
    r = []
    for n_j in study.n:
        r.append(np.log(n_j) - np.log((P[0] * p + (1 - P[0]) * p_after) @ W))
        caught = P * np.array([p] + [p_after] * k)
        P -= caught
        P[1:] += caught[:-1]
    P = P @ W
    if k > 8:
        P[8] = P[8:].sum(axis=0)
    variance = 0.15**2 + max(k / study.n.sum() - 1 / study.D, 0)
    of_counts = np.log(P[np.minimum(study.t, 8)] / (1 - P[0])).sum(axis=0)
    of_catches = -(k + 1) / 2 * np.log(2 * variance + k * np.var(r, axis=0))
    return P[0] / (1 - P[0]), study.w * of_counts + of_catches


def trap_response(study):
    """The odds and the mass of each point (c, x, ρ ≠ 0), and the weight A."""
    if not study.orderly or study.R == 0:
        return np.array([]), np.array([]), 0
    first, last, step, _ = grid(study.R)
    x, s = steps(first, last, max(step, 0.1)), steps(-7, 4, 0.1)
    cvs = np.array([0, 0.3, 0.6, 0.975, 1.452])
    responses = 0.4 * np.array([-4, -3, -2, -1, 1, 2, 3, 4])
    prior_of_response = special.softmax(-(responses**2) / (2 * 0.8**2))
    odds, with_response, without = [], [], []
    for c, prior in zip(cvs, prior_of_cv(cvs, 0.8), strict=True):
        W = shape_weights("gamma", c, s, 0.1)
        without.append(np.log(prior) + trap_point(study, x, s, W, 0)[1])
        for rho, prior_rho in zip(responses, prior_of_response, strict=True):
            o, loglik = trap_point(study, x, s, W, rho)
            odds.append(o)
            with_response.append(np.log(prior * prior_rho) + loglik)
    log_ratio = special.logsumexp(with_response) - special.logsumexp(without)
    A = 0.5 * special.expit(log_ratio + special.logit(0.1))
    return np.ravel(odds), special.softmax(np.ravel(with_response)), A


def weight_of_dependence(study, b):
    if not study.orderly or study.k > 9:
        return 0
    U, information = score_and_information(study, b)
    sd = np.where(np.arange(len(U)) < study.k, 3, 0.5)
    score, matrix = sd * study.w * U, np.eye(len(U)) + np.outer(sd, sd) * study.w * information

    def F(terms):
        v, square = score[:terms], matrix[:terms, :terms]
        return (v @ np.linalg.solve(square, v) - np.linalg.slogdet(square).logabsdet) / 2

    return special.expit(F(len(U)) - F(study.k) + special.logit(0.15))


def recapture_chances(study, N):
    """The distribution of S, the total of recaptures, among N like animals."""
    chances = np.array([1.0])
    for j in np.flatnonzero(study.M.cumsum()):
        n = study.n[j]
        after = np.zeros(len(chances) + n)
        so_far = np.flatnonzero(chances > 1e-12)
        shortfall = (study.m[:j].sum() - so_far) * (not study.resighting)
        marked = np.clip(study.M[j] + shortfall, 0, N)
        draws = np.exp(stats.hypergeom.logpmf(np.arange(n + 1), N, marked[:, None], n))
        for total, draw in zip(so_far, draws, strict=True):
            after[total : total + n + 1] += chances[total] * draw
        chances = after
    return chances


def widen_to_exact(study, lower, upper, tail):
    total = study.m.sum()
    while lower > study.seen and recapture_chances(study, lower - 1)[: total + 1].sum() > tail:
        lower -= 1
    while upper < np.inf and recapture_chances(study, upper + 1)[total:].sum() > tail:
        upper += 1
    return lower, upper


def answer(study, level=0.95):
    """The estimate and its limits."""
    b = visit_effects(study)
    main_odds, main_mass = main_model(study, b)
    trap_odds, trap_mass, A = trap_response(study)
    B = weight_of_dependence(study, b)

    # A lattice this fine stands for the continuous ln o.
    step = 0.002
    log_odds = steps(-30, 30, step)
    odds = np.clip(np.concatenate([main_odds, trap_odds]), np.exp(-25), np.exp(25))
    nearest = np.rint((np.log(odds) + 30) / step).astype(int)
    masses = np.concatenate([(1 - A) * main_mass, A * trap_mass])
    mass = np.bincount(nearest, masses, len(log_odds))
    error = step * stats.norm.pdf(steps(-5, 5, step), scale=0.8)
    mass = (1 - B) * mass + B * np.convolve(mass, error, mode="same")
    o, mass = np.exp(log_odds[mass > 1e-12]), mass[mass > 1e-12]

    def size(P):
        def excess(u):
            return mass @ special.betainc(study.D, u + 1, 1 / (1 + o)) - P

        u = -0.5 if excess(-0.5) > 0 else optimize.brentq(excess, -0.5, 1e9, xtol=1e-3)
        return max(study.D + u + 0.5 - study.d, study.seen)

    tail = (1 - level) / 2
    upper = round(size(1 - tail)) if study.R else np.inf
    lower, upper = widen_to_exact(study, round(size(tail)), upper, tail)
    return min(max(size(0.5), lower), upper), lower, upper
