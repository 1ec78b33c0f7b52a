"""Sine cosine with chaotic local search: Algorithm 2 of Ji et al. (2020)."""

from .sca import linear_r1, sine_cosine_phase


def steps(
    run,
    x,
    f,
    a=2,
    greedy=False,
    r3_min=0,
    chaos_steps=None,
    chaos="scalar",
    chaos_start="generation",
    lambda_unit="evaluation",
    r1=linear_r1,
):
    """Departure: by default N trials from a new sequence, and t counts evaluations."""
    first_term = run.random.uniform if chaos == "scalar" else run.random.uniforms
    if chaos_start == "run":
        y = run.random.uniforms(1 if chaos == "scalar" else run.dim)
    while True:
        earlier_generations = run.progress  # (t - 1) / T
        yield from sine_cosine_phase(run, x, f, r1(run, a), greedy, r3_min)
        reach = (run.max_evals - run.evals + 1) / run.max_evals  # Eq. 6
        if lambda_unit == "generation":
            reach = 1 - earlier_generations
        if chaos_start == "generation":
            y = first_term()
        trials = []
        for _ in range(chaos_steps or len(x)):
            y = 4 * y * (1 - y)  # Eq. 4
            trials.append((1 - reach) * run.best + reach * (run.low + y * (run.high - run.low)))
        yield trials  # Eq. 5. The run keeps the best point.


CASES = [
    {"chaos_steps": 15},
    {"chaos": "coordinate"},
    {"chaos_start": "run"},
    {"chaos_start": "run", "chaos": "coordinate"},
    {"lambda_unit": "generation"},
]
MUTANTS = [
    ("y = 4 * y", "y = 3.99 * y"),
    ("run.evals + 1", "run.evals"),
    ("1 - earlier_generations", "1 - run.progress"),
]
