"""The rule of agreement. Most of these cases pass a rule that is too lax."""

from collections import Counter
from decimal import Decimal

import numpy as np
import pytest

from cmeta._papers import published
from cmeta._papers.verdict import impossibility, judge

RUNS = np.array([99.0, 100.0, 101.0] * 10)


def printed(**figures):
    return {name: Decimal(text) for name, text in figures.items()}


def word(values=RUNS, optimum=0.0, sign=1, cap=None, **figures):
    return judge(np.array(values, dtype=float), printed(**figures), 30, optimum, sign, cap).word


def test_the_band_is_three_published_standard_errors_and_the_printed_digits():
    # With 30 runs a side, a deviation of 1 gives a standard error of 0.258.
    assert word(mean="100.70", std="1.00") == "agrees"
    assert word(mean="100.85", std="1.00") == "ours better"
    assert word(mean="99.15", std="1.00") == "ours worse"
    assert word(mean="100.85", std="1.00", optimum=200.0, sign=-1) == "ours worse"
    assert word(RUNS + 4, mean="1.0e2", std="0") == "agrees"
    assert word(RUNS + 4, mean="1.00e2", std="0") == "ours worse"
    assert word(RUNS[:0], mean="1", std="1") == "ours worse"


def test_our_own_spread_buys_nothing():
    assert word([1.0] * 29 + [1e6], mean="100.0", std="10") == "ours worse"
    assert word([0.0, 300.0] * 15, mean="100.0", std="10") == "ours worse"


def test_errors_are_judged_on_a_log_scale():
    # Three standard errors on a linear scale would reach below zero.
    assert word(RUNS / 2, mean="100.0", std="150") == "agrees"
    assert word(RUNS / 1000, mean="100.0", std="150") == "ours better"
    assert word(RUNS / 1000 + 500, optimum=500.0, mean="600.0", std="150") == "ours better"


@pytest.mark.parametrize(
    ("values", "figures"),
    [
        (RUNS * 1e-20, {"mean": "1e-200", "std": "0"}),
        (RUNS * 0, {"mean": "0", "std": "0"}),
        (RUNS + 2201, {"mean": "2.30e3", "std": "1", "optimum": 2300.0}),  # too few digits
        (RUNS, {"mean": "100.0", "std": "500"}),  # one run set this mean
        (RUNS / 1e6, {"mean": "100.0", "std": "500"}),
        (RUNS, {"mean": "100.0"}),
        (RUNS * 0, {"min": "0", "max": "1e-30"}),
        (RUNS * 0, {"min": "0", "max": "48.5"}),
        (RUNS, {"min": "0", "max": "1e9"}),
        ([20_000] * 30, {"mean": "20000", "min": "20000", "max": "20000", "cap": 20_000}),
    ],
)
def test_cells_that_cannot_tell(values, figures):
    assert word(values, **figures) == "cannot tell"


def test_a_cell_that_a_rival_matches_too_cannot_tell():
    def with_rival(figures, rival, values=RUNS):
        return judge(values, printed(**figures), 30, 0.0, rivals=[{}, printed(**rival)]).word

    mean, extremes = {"mean": "100.0", "std": "10"}, {"min": "50", "max": "200"}
    assert with_rival(mean, {"mean": "104"}) == "cannot tell"
    assert with_rival(mean, {"mean": "120"}) == "agrees"
    assert with_rival(mean, {"mean": "104"}, RUNS * 2) == "ours worse"
    assert with_rival(extremes, {"min": "40", "max": "300"}) == "cannot tell"
    assert with_rival(extremes, {"min": "0", "max": "300"}) == "agrees"


def test_a_weak_cell_can_still_refute():
    assert word(mean="0", std="0") == "ours worse"
    assert word(RUNS * 1e4, mean="100.0", std="500") == "ours worse"
    assert word(mean="300.0") == "ours better"
    assert word(min="0", max="98") == "ours worse"
    assert word([900] * 30, mean="20000", min="20000", max="20000", cap=20_000) == "ours better"
    assert word(optimum=99.0, mean="98.0", std="5") == "ours worse"


def test_extremes_agree_only_if_both_are_near():
    assert word([0, 0, 30, 50], min="0", max="48.5") == "agrees"
    assert word([0, 0, 30, 5000], min="0", max="48.5") == "cannot tell"
    assert word([1, 1, 30, 50], min="0", max="48.5") == "cannot tell"


def test_errors_within_a_factor_of_two():
    assert judge(RUNS, printed(mean="190", std="1"), 30, 0.0).is_within_two
    assert not judge(RUNS, printed(mean="190", std="1"), 30, 90.0).is_within_two


@pytest.mark.parametrize("sigma", [0.05, 0.5, 1.0])
def test_the_same_method_passes_and_one_ten_times_off_does_not(sigma):
    random, same, other = np.random.default_rng(0), Counter(), Counter()
    for theirs, ours in random.lognormal(0, sigma, (300, 2, 30)):
        figures = {"mean": f"{theirs.mean():.4e}", "std": f"{theirs.std(ddof=1):.4e}"}
        same[word(ours, **figures)] += 1
        other[word(ours / 10, **figures)] += 1
    assert same["agrees"] > 270
    assert other["agrees"] < 6


@pytest.mark.parametrize(("table", "heading"), [(6, "FSSSA"), (6, "SSA"), (9, "GWO")])
def test_the_optimum_agrees_with_no_published_cell(table, heading):
    cells = published.column("fsssa", table, heading).values()
    words = {judge(np.zeros(30), figures, 30, 0.0).word for figures in cells}
    assert words == {"cannot tell", "ours better"}


def test_impossible_statistics_are_marked():
    def reason(table, heading):
        (figures,) = published.column("fsssa", table, heading).values()
        return impossibility(figures, 1, 30)

    assert "not between" in reason(12, "FSSSA")
    assert "too small" in reason(14, "FSSSA")
    assert [reason(table, "BBO") for table in (12, 13, 14, 15)] == [None] * 4
    assert "MATLAB" in impossibility(printed(mean="65535", std="0"), 1, 30)
    assert impossibility(printed(mean="65535", std="1"), 1, 30) is None
