"""What the bat algorithm's variants share, in the MATLAB collection that has them all."""

import numpy as np


class Bats:
    def __init__(self, run, x, least_loudness, max_frequency, gamma):
        self.run, self.x, self.v = run, x, np.zeros_like(x)
        self.max_frequency, self.gamma = max_frequency, gamma
        draws = np.array([[run.random.uniform(), run.random.uniform()] for _ in x])
        self.loudness, self.rates = least_loudness + draws[:, 0], draws[:, 1]

    def fly(self, i, draw):
        self.v[i] += self.max_frequency * draw * (self.run.best - self.x[i])
        return self.x[i] + self.v[i]

    def walk(self, i, centre):
        return centre + self.loudness[i] * self.run.random.normal_row()

    def pulses(self, i):
        return self.run.random.uniform() > self.rates[i]

    def is_loud(self, i):
        return self.run.random.uniform() < self.loudness[i]

    def shrink_rate(self, i, t):
        self.rates[i] *= 1 - np.exp(-self.gamma * t)
