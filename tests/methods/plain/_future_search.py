"""Future search: Equations 2 to 8 and Algorithm 1 of Fan et al. (2023)."""

import numpy as np

from ._shared import batches


class FutureSearch:
    """The paper's S, LS and GS are `s`, `ls` and `gs`.

    Departure: Algorithm 1 is `block=1`, `loops="single"`, `greedy=False`, `memory="best"`,
    `strict=True` and `sine_cosine="renewal"`.
    """

    def __init__(
        self,
        run,
        x,
        f,
        a=None,
        sine_cosine=None,
        block=4,
        memory="first_coordinate",
        draws="scalar",
        greedy=True,
        renewal="memory",
        loops="separate",
        strict=False,
    ):
        self.run, self.a, self.sine_cosine, self.block = run, a, sine_cosine, block
        self.memory, self.greedy, self.loops, self.strict = memory, greedy, loops, strict
        self.rand = run.random.uniform if draws == "scalar" else run.random.uniforms
        self.width = 1 if draws == "scalar" else run.dim
        self.s, self.f, self.ls, self.lf = x, f, x.copy(), f.copy()
        self.gs, self.gf = run.best, run.best_value
        self.away = self.ls if renewal == "memory" else self.s

    def steps(self):
        everyone = np.arange(len(self.s))
        while True:
            for members in batches(everyone, self.block):
                yield from self.move(members)
                if self.loops == "single":
                    pivot = yield from self.renew(members)
            if self.loops == "separate":
                pivot = yield from self.renew(everyone)
            if self.sine_cosine == "position":
                self.s[:] = self.sine_cosine_step(self.s, pivot)

    def move(self, members):
        points = []
        for i in members:
            to_global = (self.gs - self.s[i]) * self.rand()  # Eq. 3
            to_local = (self.ls[i] - self.s[i]) * self.rand()  # Eq. 2
            points.append(self.s[i] + to_local + to_global)  # Eq. 4
        y, g = yield points
        self.s[members], self.f[members] = y, g
        self.update_local(members, y, g)
        self.update_global(y, g)

    def renew(self, members):
        pivot = self.gs
        points = np.array([pivot + (pivot - self.away[i]) * self.rand() for i in members])  # Eq. 5
        if self.sine_cosine == "renewal":
            points = self.sine_cosine_step(points, pivot)
        y, g = yield points
        succeeds = g <= self.f[members]
        if self.memory == "best":
            self.update_local(members, y, g)
        else:
            self.ls[members[succeeds]] = y[succeeds] if self.memory == "point" else y[succeeds, :1]
        kept = succeeds | (not self.greedy)
        self.s[members[kept]], self.f[members[kept]] = y[kept], g[kept]
        self.update_global(y, g)
        return pivot

    def sine_cosine_step(self, s, gs):
        r1, r3 = self.a - self.a * self.run.progress, 1  # Eq. 8
        r2 = 2 * np.pi * self.run.random.uniforms(len(s), self.width)
        return s + r1 * np.sin(r2) * abs(r3 * gs - s)  # Eq. 6; Eq. 7 has the same distribution

    def update_local(self, members, y, g):
        improves = g <= self.lf[members]
        self.ls[members[improves]], self.lf[members[improves]] = y[improves], g[improves]

    def update_global(self, y, g):
        if g.min() < self.gf or (g.min() == self.gf and not self.strict):
            self.gs, self.gf = y[g.argmin()].copy(), g.min()


SHARED_CASES = [
    {"block": 5, "loops": "single"},
    {"block": 1},
    {"memory": "point"},
    {"memory": "best"},
    {"greedy": False},
    {"renewal": "position"},
    {"strict": True},
]
