"""The random numbers that a compiled method gets from a seed, for its plain version."""

import math

import numpy as np

from cmeta.kernels import Random

GENERATORS = 8
DRAWS_AT_ONCE = 512  # as in swarm.pyx


class Draws:
    """Single draws, arrays and rows come from separate buffers, so use the same kind as cmeta."""

    def __init__(self, seed, dim):
        self.stream, self.dim = Random(seed), dim
        self.normal_rows, self.levy_rows = [], []

    def uniform(self, low=0.0, high=1.0):
        return low + (high - low) * self.stream.uniform()

    def normal(self):
        return self.stream.normal()

    def cauchy(self):
        return self.normal() / self.normal()

    def index(self, count):
        return int(self.uniform() * count)

    def index_other_than(self, count, excluded):
        index = self.index(count - 1)
        return index + (index >= excluded)

    def three_others(self, count, excluded):
        chosen = []
        while len(chosen) < 3:
            if (k := self.index_other_than(count, excluded)) not in chosen:
                chosen.append(k)
        return chosen

    def permutation(self, count):
        order = np.arange(count)
        for i in range(count):
            k = self.index(i + 1)
            order[[i, k]] = order[[k, i]]
        return order

    def uniforms(self, *shape):
        """One for each coordinate, if no shape is given. `random_pull` and `mix` draw so too."""
        return self.stream.uniform(shape or self.dim)

    def normals(self, *shape):
        return self.stream.normal(shape or self.dim)

    def uniform_pairs(self, *shape):
        """Two arrays of uniforms, from the high and the low halves of 64-bit draws."""
        shape = shape or (self.dim,)
        count, state = math.prod(shape), self.stream.__getstate__()
        words = state["words"].reshape(4, GENERATORS)
        blocks = [xoshiro(words) for _ in range(0, count, GENERATORS)]
        self.stream.__setstate__(state)
        bits = np.concatenate(blocks)[:count].reshape(shape)
        return (bits >> 32) / 2**32, (bits & 0xFFFFFFFF) / 2**32

    def sine_cosine(self, *shape):
        """sin(r2) of a uniform angle, and r3 from U(0, 2), as the kernel `sca_step` draws them.

        A fair choice between the sine and the cosine has the same distribution as this sine.
        """
        high, low = self.uniform_pairs(*shape)
        return np.sin(np.pi * (high - 0.5)), 2 * low

    def normal_row(self):
        """As `Swarm.normals`."""
        if not self.normal_rows:
            self.normal_rows = list(self.normals(DRAWS_AT_ONCE // self.dim, self.dim))
        return self.normal_rows.pop()

    def levy_row(self, beta=1.5):
        """As `Swarm.levy_steps`."""
        if not self.levy_rows:
            self.levy_rows = list(self.levy(beta, DRAWS_AT_ONCE // self.dim, self.dim))
        return self.levy_rows.pop()

    def levy(self, beta, *shape):
        """Mantegna's steps, from a Box-Muller pair of normals each."""
        count = math.prod(shape)
        u = self.uniforms(-(-count // GENERATORS), 2, GENERATORS) + 2.0**-53
        radius, angle = np.sqrt(-2 * np.log(u[:, 0])), np.pi * (u[:, 1] - 0.5)
        a, b = np.sign(angle) * radius * np.cos(angle), radius * np.sin(angle)
        above = math.gamma(1 + beta) * math.sin(math.pi * beta / 2)
        below = math.gamma((1 + beta) / 2) * beta * 2 ** ((beta - 1) / 2)
        steps = (above / below) ** (1 / beta) * a / abs(b) ** (1 / beta)
        return steps.ravel()[:count].reshape(shape)


def xoshiro(s):
    """The next output of xoshiro256++ for each column of the state `s`, which it advances."""
    total, shifted = s[0] + s[3], s[1] << 17
    output = (total << 23 | total >> 41) + s[0]
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= shifted
    s[3] = s[3] << 45 | s[3] >> 19
    return output
