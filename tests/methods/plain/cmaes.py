"""Active CMA-ES, by Equations 38 to 58 of Hansen's tutorial, in pycma's box transformation.

Departure: c_sigma, c_mu, the test for h_sigma and the cap on a change of sigma are pycma's. Samples
come from a Cholesky factor, which is renewed only when C has moved. The rules that end a run, and
the cap on a deviation, are cmeta's own, so for those this is no second source.
"""

import numpy as np

from ._shared import ranking

MARGIN = 0.03


def into_box(run, free):
    margin = MARGIN * (run.high - run.low)
    start, end = run.low - margin, run.high + margin
    x = end - abs((free - start) % (2 * (end - start)) - (end - start))
    x = np.where((start <= free) & (free <= end), free, x)
    low, high = run.low + (x - start) ** 2 / 4 / margin, run.high - (x - end) ** 2 / 4 / margin
    return np.where(x < run.low + margin, low, np.where(x < run.high - margin, x, high))


def out_of_box(run, x):
    margin = MARGIN * (run.high - run.low)
    low = run.low - margin + 2 * np.sqrt(margin * (x - run.low))
    high = run.high + margin - 2 * np.sqrt(margin * (run.high - x))
    return np.where(x < run.low + margin, low, np.where(x < run.high - margin, x, high))


class Strategy:
    def __init__(self, n, count, is_full):
        raw = np.log((count + 1) / 2) - np.log(np.arange(1, count + 1))
        good, bad = raw[: count // 2], raw[count // 2 :]
        self.mu_eff = mu_eff = good.sum() ** 2 / (good**2).sum()
        haste = 1 if is_full else (n + 2) / 3  # Ros and Hansen's, for a diagonal
        self.c_1 = c_1 = haste * 2 / ((n + 1.3) ** 2 + mu_eff)
        c_mu = haste * 2 * (0.25 + mu_eff - 2 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff)
        self.c_mu = c_mu = min(1 - c_1, c_mu)
        mu_eff_minus = bad.sum() ** 2 / (bad**2).sum()
        alpha = min(
            1 + c_1 / c_mu, 1 + 2 * mu_eff_minus / (mu_eff + 2), (1 - c_1 - c_mu) / n / c_mu
        )
        self.weights = np.concatenate([good / good.sum(), alpha * bad / abs(bad).sum()])
        self.c_sigma = (mu_eff + 2) / (n + mu_eff + 3)
        self.d_sigma = 1 + 2 * max(0, np.sqrt((mu_eff - 1) / (n + 1)) - 1) + self.c_sigma
        self.c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
        self.n, self.is_full, self.t, self.age = n, is_full, 0, 0
        self.p_sigma, self.p_c, self.cov, self.factor = 0, 0, np.eye(n), np.eye(n)

    def update(self, z, y):
        """Takes the samples, best first. Returns the step of the mean, and the factor for sigma."""
        n, w, c_sigma, c_c = self.n, self.weights, self.c_sigma, self.c_c
        self.t, self.age = self.t + 1, self.age + 1
        y_w, z_w = np.maximum(w, 0) @ y, np.maximum(w, 0) @ z
        self.p_sigma = (1 - c_sigma) * self.p_sigma + np.sqrt(
            c_sigma * (2 - c_sigma) * self.mu_eff
        ) * z_w
        length = np.linalg.norm(self.p_sigma)
        h_sigma = length**2 / (1 - (1 - c_sigma) ** (2 * self.t)) / n - 1 < 1 + 4 / (n + 1)
        self.p_c = (1 - c_c) * self.p_c + h_sigma * np.sqrt(c_c * (2 - c_c) * self.mu_eff) * y_w
        active = w * np.where(w >= 0, 1, n / (z**2).sum(axis=1))
        lost = (not h_sigma) * c_c * (2 - c_c)
        self.cov = (
            (1 + self.c_1 * lost - self.c_1 - self.c_mu * w.sum()) * self.cov
            + self.c_1 * np.outer(self.p_c, self.p_c)
            + self.c_mu * (active * y.T) @ y
        ) * (1 if self.is_full else np.eye(n))
        if not self.is_full or self.age * (self.c_1 + self.c_mu) * n >= 0.2:
            self.factor, self.age = np.linalg.cholesky(self.cov), 0
        expected = np.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n**2))
        return y_w, np.exp(min(c_sigma / self.d_sigma * (length / expected - 1), 1))


def descend(run, start, sigma, count, covariance, most_evals=np.inf):
    """One run, until it has converged. Returns the evaluations that it took."""
    strategy = Strategy(run.dim, count, covariance != "diagonal")
    mean, ranges = out_of_box(run, start), run.high - run.low
    scales, window = ranges.copy(), 10 + 30 * run.dim / count
    record, stale, level, calm = np.inf, 0, np.nan, 0
    while calm <= window and stale <= 110 + window and strategy.t * count <= most_evals:
        deviations = scales * sigma * np.sqrt(np.diag(strategy.cov))
        scales *= np.minimum(ranges / 2 / deviations, 1)
        if (deviations <= np.maximum(4e-16 * abs(mean), 1e-24 * ranges / 2)).all():
            break
        z = run.random.normals(count, run.dim)
        y = z @ strategy.factor.T
        _, g = yield into_box(run, mean + sigma * scales * y)
        y_w, change = strategy.update(z[ranking(g)], y[ranking(g)])
        mean, sigma = mean + sigma * scales * y_w, sigma * change

        best, middle = np.sort(g)[[0, count // 2]]
        record, stale = (best, 0) if best < record else (record, stale + 1)
        if abs(best - level) <= 1e-13 * abs(best) and middle - best <= 1e-13 * abs(best):
            calm += 1
        else:
            level, calm = best, 0
    return strategy.t * count


def steps(run, x, f, sigma=0.2, covariance=None):
    yield from descend(run, run.best, sigma, len(x), covariance)
    while True:
        yield from descend(run, run.scatter(), sigma, len(x), covariance)


def POPULATION(run):
    return 4 + int(3 * np.log(run.dim))


MAX_EVALS = 4000
CASES = [
    {"covariance": "diagonal"},
    {"population": 31, "sigma": 0.9},
    {"population": 3, "sigma": 1e-3},
]
MUTANTS = [
    ("mu_eff + 3)", "mu_eff + 5)"),
    ("(active * y.T)", "(w * y.T)"),
    ("self.c_1 * lost - ", "0 - "),
]
