import itertools
import math
import statistics

import numpy as np
import pytest
import scipy.stats
from helpers import DATA
from hypothesis import given
from hypothesis import strategies as st

from cmeta import stats

tied = st.lists(st.integers(0, 6).map(float), min_size=3, max_size=25)


def close(expected, rel=1e-4):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("count", "approximate", "exact"),
    [(30, 1.7343976e-06, 1.8626e-09), (50, 7.5569295e-10, 1.7764e-15)],
)
def test_signed_rank_of_straight_wins(count, approximate, exact):
    a, b = np.zeros(count), np.arange(1, count + 1)
    outcome = stats.signed_rank(a, b)
    assert outcome.pvalue == close(approximate, 1e-7)
    assert (outcome.r_plus, outcome.r_minus) == (0, count * (count + 1) / 2)
    assert stats.signed_rank(a, b, exact=True).pvalue == close(exact)


@pytest.mark.parametrize(
    ("ties", "pvalue"),
    [(1, 1.8267179e-04), (10, 6.3864448e-05), (9, 8.745e-05), (6, 1.494e-04), (5, 1.630e-04)],
)
def test_rank_sum_of_separated_samples(ties, pvalue):
    a, b = np.maximum(np.arange(10), ties - 1), np.arange(20, 30)
    assert stats.rank_sum(a, b).pvalue == close(pvalue, 4e-4)


def test_exact_rank_sum():
    assert stats.rank_sum(range(10), range(20, 30), exact=True).pvalue == close(1.0825e-05)


def published_means(suite):
    """Tables 4 and 5 of the FCBAISA paper."""
    return np.loadtxt(DATA / f"fcbaisa-means-{suite}.csv", delimiter=",")


def test_friedman_and_quade_on_the_published_means():
    friedman, quade = (
        stats.friedman(published_means("cec2017")),
        stats.quade(published_means("cec2017")),
    )
    ranks = [5.6207, 8.4138, 6.6379, 6.2069, 3.1034, 7.3966, 3.6724, 2.6207, 1.3276]
    assert friedman.ranks == close(ranks)
    assert (friedman.statistic, friedman.pvalue) == close((179.8365, 1.1142e-34))
    assert friedman.iman_davenport == close(95.7957)
    assert friedman.iman_davenport_pvalue == close(scipy.stats.f.sf(95.7957, 8, 224), 1e-3)
    ranks = [5.6322, 8.4184, 6.9586, 6.1391, 3.6322, 7.3805, 3.2885, 2.3713, 1.1793]
    assert quade.ranks == close(ranks)
    assert (quade.statistic, quade.pvalue) == close((46.8655, 8.9394e-44))
    other = stats.friedman(published_means("cec2022"))
    assert (other.statistic, other.pvalue) == close((70.2575, 4.3672e-12))


def test_critical_differences():
    for k, n, *expected in [
        (9, 31, 1.902, 1.7374),
        (7, 31, 1.4476, 1.3136),
        (5, 30, 1.0197, 0.915),
    ]:
        assert [stats.critical_difference(k, n, alpha) for alpha in (0.05, 0.1)] == close(expected)
    assert stats.critical_difference(9, 24) == close(2.1617)
    assert stats.nemenyi(4, 14) == close(1.25, 4e-3)  # the example of Demsar (2006)
    assert stats.nemenyi(2, 9) == close(stats.critical_difference(2, 9))


def test_holm():
    given = [2.7e-5, 8.99e-3, 8.99e-3, 1.8e-5, 6e-5, 2.7e-5, 4e-5, 2.7e-5]
    adjusted = [1.89e-4, 1.798e-2, 1.798e-2, 1.44e-4, 1.89e-4, 1.89e-4, 1.89e-4, 1.89e-4]
    assert stats.holm(given) == close(adjusted)
    assert stats.holm([2.7e-5] * 3) == close([8.1e-5] * 3)
    assert stats.holm([0.9, 0.6]).tolist() == [1, 1]


@given(tied, tied)
def test_pair_tests_agree_with_scipy_on_ties(a, b):
    if len({*a, *b}) > 1:
        theirs = scipy.stats.mannwhitneyu(a, b, method="asymptotic")
        ours = stats.rank_sum(a, b)
        assert (ours.statistic, ours.pvalue) == close(tuple(theirs), 1e-12)
    beats = [(x < y) + (x == y) / 2 for x in a for y in b]
    assert stats.effect_size(a, b) == pytest.approx(np.mean(beats))
    a, b = a[: len(b)], b[: len(a)]
    if a != b:
        ours = stats.signed_rank(a, b)
        theirs = scipy.stats.wilcoxon(a, b, method="approx")
        assert (ours.statistic, ours.pvalue) == close(tuple(theirs), 1e-12)


@given(tied, tied)
def test_exact_tests_agree_with_enumeration(a, b):
    def two_sided(sums, seen):
        return min(1, 2 * min(np.mean(np.array(sums) <= seen), np.mean(np.array(sums) >= seen)))

    a, b = np.array(a[:5]), np.array(b[:6])
    ranks = scipy.stats.rankdata([*a, *b])
    sums = list(map(sum, itertools.combinations(ranks, len(a))))
    assert stats.rank_sum(a, b, exact=True).pvalue == close(two_sided(sums, ranks[: len(a)].sum()))
    gaps = np.append(a, b) - 3
    ranks = scipy.stats.rankdata(abs(gaps[gaps != 0]))
    sums = [np.dot(signs, ranks) for signs in itertools.product((0, 1), repeat=len(ranks))]
    outcome = stats.signed_rank(gaps, 0 * gaps, exact=True)
    assert outcome.pvalue == close(two_sided(sums, outcome.r_plus))


@pytest.mark.parametrize("seed", range(10))
def test_friedman_agrees_with_scipy_on_ties(seed):
    table = np.random.default_rng(seed).integers(0, 4, (12, 3 + seed))
    ours = stats.friedman(table)
    assert (ours.statistic, ours.pvalue) == close(tuple(scipy.stats.friedmanchisquare(*table.T)))


@pytest.mark.parametrize("value", [0.0, 1e300, math.inf])
def test_equal_samples_give_one(value):
    same = [value] * 8
    for exact in (False, True):
        assert stats.signed_rank(same, same, exact=exact).pvalue == 1
        assert stats.rank_sum(same, same, exact=exact).pvalue == 1
    friedman = stats.friedman([same] * 3)
    assert friedman.pvalue == friedman.iman_davenport_pvalue == stats.quade([same] * 3).pvalue == 1


@pytest.mark.parametrize("scale", [1.0, 1e300, 1.7e307, 1e-300])
def test_summaries_at_any_scale(scale):
    values = [scale * x for x in (9.0, 10.0, 7.5, 8.0)]
    summary = stats.summarize(values)
    assert (summary.mean, summary.std) == close((statistics.mean(values), statistics.stdev(values)))
    assert (summary.min, summary.median, summary.max) == close(
        (7.5 * scale, 8.5 * scale, 10 * scale)
    )
    negated = [-value for value in values]
    assert stats.signed_rank(values, negated) == stats.signed_rank([4, 5, 2, 3], [0] * 4)


def test_win_tie_loss():
    low, high = range(10), range(20, 30)
    assert stats.win_tie_loss([low, low, low, high], [high, high, low, low]) == (2, 1, 1)
    assert stats.win_tie_loss([low], [range(1, 11)], test="signed_rank").wins == 1
    assert stats.win_tie_loss([low], [range(1, 11)]).ties == 1


def test_expected_running_time():
    assert stats.expected_running_time([100, 300, 1000], [True, True, False]) == 700
    assert stats.expected_running_time([1000], [False]) == math.inf


def test_cec_scores():
    # The weighted sums of the errors are 0.7 and 1.2.
    scores = stats.cec2017_score({10: [[1, 2], [0, 1e-9]], 30: [[1, 0], [2, 5]]})
    rank_sums = np.array([0.1 * 2.5 + 0.2 * 3, 0.1 * 3.5 + 0.2 * 3])
    assert scores == close(50 * 0.7 / np.array([0.7, 1.2]) + 50 * rank_sums[0] / rank_sums)
    assert stats.cec2017_score({30: [[0, 0]]}).tolist() == [100, 100]
    errors, evals = [[[1e-8, 5.0], [0.0, 2.0]]], [[[10, 99], [20, 99]]]
    assert stats.cec2022_score(errors, evals).tolist() == [2, 2]
    assert stats.cec2022_score(errors, [[[30, 99], [20, 99]]]).tolist() == [1, 3]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: stats.rank_sum([], [1]), "non-empty"),
        (lambda: stats.rank_sum([math.nan], [1]), "NaN"),
        (lambda: stats.rank_sum(range(200), range(9), exact=True), "at most 200"),
        (lambda: stats.signed_rank([1, 2], [1]), "pairs"),
        (lambda: stats.friedman([[1, 2]]), "2 problems"),
        (lambda: stats.holm([1.5]), "0 to 1"),
        (lambda: stats.critical_difference(1, 5), "methods"),
        (lambda: stats.nemenyi(3, 5, alpha=5), "alpha"),
        (lambda: stats.cec2017_score({20: [[1, 2]]}), "100 variables"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
