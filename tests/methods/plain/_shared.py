"""Selection and crossover, as many methods have them."""

import numpy as np


def batches(members, batch):
    """The members in groups that move before any learns of the others' values.

    Departure: most sources evaluate each member before the next moves, which is `batch=1`.
    """
    members = np.array(members, dtype=int)
    size = batch or max(len(members), 1)
    return [members[first : first + size] for first in range(0, len(members), size)]


def keep(x, f, members, y, g, moves):
    """Those of the members for which `moves` holds take their candidates' places."""
    chosen = np.asarray(members)[moves]
    x[chosen], f[chosen] = y[moves], g[moves]


def ranking(f):
    return np.argsort(f, kind="stable")


def fittest(count, x, f, y, g):
    """The best of two populations, in order."""
    points, values = np.vstack([x, y]), np.concatenate([f, g])
    order = ranking(values)[:count]
    return points[order], values[order]


def binomial(random, mutant, parent, rate):
    forced = random.index(len(parent))
    crosses = random.uniforms() < rate
    crosses[forced] = True
    return np.where(crosses, mutant, parent)
