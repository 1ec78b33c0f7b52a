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


def rounded(number):
    """Halves go up, as in MATLAB and C."""
    return int(number + 0.5)


def sine_cosine(random, x, target, r1):
    """Mirjalili's sine cosine step."""
    wave, r3 = random.sine_cosine(*x.shape)
    return x + r1 * wave * abs(r3 * target - x)


def opposition(run, x, f):
    """Each member gets a twin, and the better half of them all survives."""
    twins = [run.redraw(run.random.uniform() * (run.low + run.high) - member) for member in x]
    return fittest(len(x), x, f, *(yield twins))


def tent(c):
    return c / 0.7 if c < 0.7 else 10 / 3 * (1 - c)


def accepts(random, loss, temperature):
    """Metropolis's rule."""
    return loss <= 0 or random.uniform(1, 0) < np.exp(-loss / temperature)


def those_inside(run, aims):
    """Departure: a generation must evaluate a point, so if no aim is inside, one is clipped."""
    if run.outside(aims).any(axis=1).all():
        i = run.random.index(len(aims))
        aims[i] = np.clip(aims[i], run.low, run.high)
    return np.flatnonzero(~run.outside(aims).any(axis=1))
