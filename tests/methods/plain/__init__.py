"""Each method in plain NumPy, written from its source. `replay.py` compares it with cmeta's.

A file has the method's catalogue name; one that begins with `_` holds what several share. They
import each other as `from .sca import ...`, and nothing from cmeta. A method's file has:

steps(run, x, f, **options)
    A generator, given the evaluated first population. `y, g = yield points` proposes a batch, and
    gets it back clipped, with its values. `run` is a `replay.Run`. The keyword defaults are the
    source's constants, so they check cmeta's defaults. `population` is never passed: it is len(x).
MUTANTS
    Pairs (text, replacement) that break the rule, for `make mutants`. The text occurs once in this
    file, or else once in those that it imports. A mutant should leave the number of draws alone.
CASES, optional
    Dicts of options to try, besides the defaults and every preset.
POPULATION and MAX_EVALS, optional
    The size of the runs, if not that of `replay.py`. A population of None is the method's own.

Only the order of the draws is taken from the compiled method. Where cmeta departs from the source
on purpose, a comment here says so and begins with "Departure".
"""
