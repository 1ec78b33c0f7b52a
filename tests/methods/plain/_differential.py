"""What the adaptive kinds of differential evolution share."""

import numpy as np


def crossover_draws(run, count):
    """A trial takes the coordinates whose draw is below its rate. One draw in a row always is."""
    draws = 1 - run.random.uniforms(count, run.dim)
    for row in draws:
        row[run.random.index(run.dim)] = -1
    return draws


def positive_cauchy(random, centre, scale):
    while (factor := centre + scale * random.cauchy()) <= 0:
        pass
    return min(factor, 1)


def normal_rate(random, mean, deviation):
    return min(max(mean + deviation * random.normal(), 0), 1)


def lehmer(numbers, weights):
    return np.dot(weights, np.square(numbers)) / np.dot(weights, numbers)
