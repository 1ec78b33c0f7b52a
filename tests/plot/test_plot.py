import io

import matplotlib
import numpy as np
import pytest
from helpers import AWKWARD_NAMES, BOX, sphere
from matplotlib import pyplot

import cmeta
from cmeta import History, Results, RunRecord, plot
from cmeta.plot._ranks import cliques

matplotlib.use("agg")

NAMES = [*AWKWARD_NAMES[:-1], *(f"m{k}" for k in range(8))]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def results():
    problems = {name: cmeta.problems.get("sphere", 2) for name in ("$p^{$", "q")}
    return cmeta.Study(dict.fromkeys(NAMES, "sca"), problems, runs=5, max_evals=300).run()


@pytest.fixture(scope="module")
def run():
    return cmeta.minimize(sphere, BOX[:2], "sca", max_iter=20, seed=0, history="positions")


def texts(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    return [text.get_text() for text in ax.findobj(matplotlib.text.Text)]


@pytest.mark.parametrize("draw", [plot.convergence, plot.boxplot, plot.runtime_ecdf])
def test_names_stay_text(results, draw):
    ax = draw(results, "$p^{$")
    assert {"$p^{$, D=2", *(name for name in NAMES if len(name) < 29)} <= set(texts(ax))


@pytest.mark.parametrize("draw", [plot.critical_difference, plot.rank_bars])
def test_rank_plots_show_every_rank(results, draw):
    _, ax = pyplot.subplots()
    assert draw(results, ax=ax) is ax
    shown = " ".join(texts(ax))
    assert all(f"{rank:.2f}" in shown for rank in results.compare().ranks.values())


def test_thresholds_and_cliques(results):
    best = min(results.compare().ranks.values())
    limits = [best + cmeta.stats.critical_difference(15, 2, alpha) for alpha in (0.05, 0.1)]
    assert [line.get_xdata()[0] for line in plot.rank_bars(results).lines] == limits
    assert cliques([1, 1.5, 2.2, 2.4, 4], 1.0) == [(0, 1), (1, 3)]


def test_curves_show_the_data_and_differ_without_colour(results):
    lines = plot.convergence(results, "q").lines
    assert len({line.get_marker() for line in lines}) == 15
    assert [line.get_ydata()[-1] for line in lines] == [
        np.median(results.errors(name, "q")) for name in NAMES
    ]
    line = plot.runtime_ecdf(results, "q", methods=["m0"], targets=[1.0, 1e-3]).lines[0]
    share = np.mean(results.errors("m0", "q")[:, None] <= [1.0, 1e-3])
    assert line.get_ydata()[-1] == pytest.approx(share)


@pytest.mark.parametrize(
    "best",
    [
        [1e3, 1e-5, 0],
        [1e300, 1e-300, 0],
        [1.7e308, 1, 5e-324],
        [3e-300, 2e-300, 1e-300],
        [1e9, -1e-3, -1e9],
        [-1, -1e4, -1e9],
        [0, 0, 0],
        [5, 4.5, 4],
    ],
)
def test_every_value_is_on_the_axis(best):
    history = History(np.array([1, 50, 100]), np.array(best, dtype=float))
    results = Results(RunRecord("a", "f", k, v, history=history) for k, v in enumerate(best))
    for draw, k in ((plot.convergence, 1), (plot.boxplot, 0)):
        ax = draw(results)
        assert texts(ax)
        points = np.concatenate([line.get_xydata() for line in ax.lines])
        places = (ax.transData - ax.transAxes).transform(points)[:, k]
        assert 0 <= places.min() <= places.max() <= 1
        assert np.ptp(places) > 0.3 or len(set(best)) == 1


def test_a_method_that_is_mostly_infeasible_is_named_but_not_drawn():
    found, none = History(np.array([5, 9]), np.array([2.0, 1])), History(*np.empty((2, 0)))
    runs = [("a", found), ("b", found), ("b", none), ("b", none), ("c", none)]
    results = Results(RunRecord(m, "f", k, 1.0, history=h) for k, (m, h) in enumerate(runs))
    assert {"a", "b (infeasible)", "c (infeasible)"} <= set(texts(plot.convergence(results)))


def test_population_plots(run):
    history = run.history
    for draw, values in [
        (plot.trajectory, history.path[:, 0]),
        (plot.mean_fitness, history.mean),
        (plot.diversity, history.diversity),
        (plot.balance, 100 * history.exploration),
    ]:
        assert draw(run).lines[0].get_ydata().tolist() == values.tolist()
    diverse = History(np.arange(4), np.zeros(4), diversity=np.array([4.0, 0, 0, 3]))
    lead = plot.balance(RunRecord("a", "f", 1, 0.0, history=diverse)).lines[2]
    assert lead.get_ydata().tolist() == [25, 0, 0, 25]


@pytest.mark.parametrize("draw", [plot.contour, plot.surface])
def test_landscapes(run, draw):
    ax = draw(sphere, BOX[:2], history=run, paths={"$a^{$": run}, resolution=12)
    dots, path = (
        np.transpose(line.get_data_3d() if ax.name == "3d" else line.get_data())
        for line in ax.lines
    )
    assert len(dots) == run.nfev
    assert path[-1, :2].tolist() == run.x.tolist()
    assert (np.diff([sphere(point[:2]) for point in path]) <= 0).all()
    assert "$a^{$" in texts(ax)
    assert "x[3]" in texts(
        draw(cmeta.problems.get("cec2017_f5", 10), variables=(3, 1), resolution=5)
    )


def test_a_plot_says_what_it_lacks(results):
    plain = cmeta.minimize(sphere, BOX[:2], max_evals=50)
    for draw, words in [
        (lambda: plot.diversity(plain), "history='generations'"),
        (lambda: plot.contour("sphere", history=plain, resolution=3), "history='positions'"),
        (lambda: plot.convergence(results), "choose a problem"),
        (lambda: plot.rank_bars(Results([RunRecord("a", "f", 1, 0.0)])), "2 methods"),
    ]:
        with pytest.raises(ValueError, match=words):
            draw()
