"""The adaptive chaotic sine cosine algorithm: Section 3.3 and Algorithm 2 of Ji et al. (2020)."""

from .adsca import adaptive_r1
from .clssca import steps as chaotic_steps
from .sca import linear_r1


def steps(run, x, f, amplitude="adaptive", **options):
    """Section 3.3 cites Eq. 3 for r1, and Algorithm 2 cites Eq. 2."""
    r1 = {"adaptive": adaptive_r1, "linear": linear_r1}[amplitude]
    return chaotic_steps(run, x, f, r1=r1, **options)


CASES = [
    {"amplitude": "linear"},
    {"r3_min": -2},
    {"chaos_steps": 1},
    {"chaos": "coordinate"},
    {"chaos_start": "run"},
    {"lambda_unit": "generation"},
]
MUTANTS = [
    ('"linear": linear_r1', '"linear": adaptive_r1'),
    ("2 ** (run.progress - 1)", "2 ** -run.progress"),
    ("(1 - reach) * run.best", "(1 - reach) * x[f.argmin()]"),
]
