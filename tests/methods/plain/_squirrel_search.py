"""Squirrel search and its variants: Sections 2 and 3 of Chen, Zhao and Ma (2023)."""

import numpy as np


class Squirrels:
    """`order` lists the squirrels by tree: the pecan tree, three oaks, and then the normal ones.

    Departure: the algorithms loop over the squirrels, which is `loop="squirrel"`, and Eq. 7 has a
    threshold of 1e-5. Algorithm 1 ranks once a generation.
    """

    def __init__(
        self,
        run,
        x,
        f,
        gliding_constant=1.9,
        exponent=None,
        predator_prob=0.1,
        relocation="uniform",
        lift=0.7,
        scaling_factor=18,
        season_threshold=1e-6,
        levy_beta=1.5,
        greedy=False,
        ranking="batch",
        loop="population",
    ):
        self.run, self.random, self.x, self.f = run, run.random, x, f
        self.predator_prob, self.relocation, self.greedy = predator_prob, relocation, greedy
        self.lift, self.scaling_factor, self.exponent = lift, scaling_factor, exponent
        self.season_threshold, self.levy_beta = season_threshold, levy_beta
        self.ranking, self.loop = ranking, loop
        self.w, self.acorn_w, self.gliding = 1, 1, lambda: gliding_constant
        self.order = list(range(len(x)))
        self.reorder()

    def reorder(self):
        self.order.sort(key=self.f.__getitem__)

    def steps(self):
        while True:
            yield from self.generation()

    def generation(self):
        if self.loop == "population":
            yield from self.fly(self.order[1:], to_oaks=True)
            yield from self.fly(self.order[4:], to_oaks=False)
        else:
            for t in range(len(self.x)):
                if t != self.order[0]:
                    yield from self.fly([t], to_oaks=True)
                    if t in self.order[4:]:
                        yield from self.fly([t], to_oaks=False)
        seasonal_constant = np.linalg.norm(self.x[self.order[1:4]] - self.x[self.order[0]])  # Eq. 6
        if seasonal_constant < self.season_threshold / 365 ** (self.run.progress * 2.5):  # Eq. 7
            normal = self.order[4:]
            levy = 0.01 * self.random.levy(self.levy_beta, len(normal), self.run.dim)  # Eq. 9
            y, g = yield self.run.low + levy * (self.run.high - self.run.low)  # Eq. 8
            self.x[normal], self.f[normal] = y, g
        self.reorder()

    def fly(self, squirrels, to_oaks):
        y, g = yield [self.glide(i, to_oaks) for i in squirrels]
        for i, point, value in zip(squirrels, y, g, strict=True):
            if value < self.f[i] or not self.greedy:
                self.x[i], self.f[i] = point, value
        if self.ranking == "batch":
            self.reorder()

    def glide(self, i, to_oaks):
        own, pecan, rank = self.x[i], self.x[self.order[0]], self.order.index(i) + 1
        if self.random.uniform() < self.predator_prob:
            if self.relocation == "diagonal":
                return self.run.low + self.random.uniform() * (self.run.high - self.run.low)
            return self.run.scatter()
        if rank > 4:  # Eqs. 4 and 5, or 17 and 18
            distance = self.gliding_distance()
            tree = self.x[self.order[1 + self.random.index(3)]] if to_oaks else pecan
            return self.w * own + distance * self.gliding() * (tree - own)
        if self.exponent is None:  # Eq. 3
            return self.acorn_w * own + self.gliding_distance() * self.gliding() * (pecan - own)
        alpha, t_max = 1 - self.random.uniform(), self.run.max_evals / (2 * len(self.x) - 5)
        # Departure: the default drops i and t_m.
        power = -rank / (alpha * t_max) if self.exponent == "rank" else -1 / alpha
        return self.gliding() * (pecan - own) * np.exp(power)  # Eq. 15

    def gliding_distance(self):
        """From the lift and drag forces, with the constants of Table 2."""
        c_lift = self.random.uniform(0.675, 1.5) if self.lift == "random" else self.lift
        lift, drag = (0.5 * 1.204 * 5.25**2 * 0.0154 * c for c in (c_lift, 0.6))
        return 8 / np.tan(np.arctan(drag / lift)) / self.scaling_factor


SHARED_CASES = [
    {"loop": "squirrel"},
    {"ranking": "generation"},
    {"greedy": True, "predator_prob": 0.3, "scaling_factor": 25},
    {"season_threshold": 300, "levy_beta": 1.2, "greedy": True},
    {"season_threshold": 300, "loop": "squirrel", "ranking": "generation"},
    {"relocation": "diagonal", "lift": "random"},
]
