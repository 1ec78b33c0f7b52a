"""The effect of each departure from the four papers' print, one at a time.

python -m bench.departures [sine_cosine | future_search | identity_search | squirrel_search] ...
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import cmeta
from bench.tools import print_table
from cmeta._papers.published import column
from cmeta.problems import Problem

Options = dict[str, Any]

SOLVED = 1e-60  # smaller errors count as this
RIVALS = (
    "white_shark", "runge_kutta", "weighted_mean", "pso", "isgtoa", "seagull", "gwo",
    "lshade_cnepsin",
)  # fmt: skip


@dataclass(frozen=True)
class Setting:
    """A row of a table: a method with its preset "published", and some options over that."""

    method: str
    label: str
    options: Options
    first_seed: int = 0

    def errors(self, problems: Sequence[Problem], **budget: Any) -> np.ndarray:
        """One run on each problem."""
        options = {"preset": "published"} | self.options
        return np.array(
            [
                cmeta.minimize(p, method=self.method, seed=seed, options=options, **budget).fun
                - (p.optimum or 0.0)
                for seed, p in enumerate(problems, self.first_seed)
            ]
        )


@dataclass(frozen=True)
class Table:
    """The published cells that a method is compared with, and the conditions of our runs."""

    paper: str
    number: int
    dim: int
    budget: Options
    functions: int | None = None  # the first so many
    statistic: str = "mean"

    def log_ratios(self, setting: Setting, runs: int) -> np.ndarray:
        """log10 of our error over the published one, for each cell."""
        cells = column(self.paper, self.number, setting.method.upper())
        printed = [
            (name, row[self.statistic]) for (name, dim), row in cells.items() if dim == self.dim
        ]
        ratios = []
        for name, value in printed[: self.functions]:
            full_name = name if name.startswith("cec") else f"{self.paper}_{name.lower()}"
            problem = cmeta.problems.get(full_name, self.dim)
            ours = getattr(setting.errors([problem] * runs, **self.budget), self.statistic)()
            # A printed value cannot show an error below half a unit of its last digit.
            floor = 0.5 * 10.0 ** int(value.as_tuple().exponent) if problem.optimum else SOLVED
            ratios.append(max(ours, floor) / max(float(value) - (problem.optimum or 0.0), floor))
        return np.log10(ratios)


def one_at_a_time(method: str, preset: str = "printed") -> list[Setting]:
    """Each option in which the preset differs from "published", alone; and then the preset."""
    info = cmeta.methods()[method]
    published, other = (info.options | info.presets[name] for name in ("published", preset))
    changes = [changed(method, **{k: v}) for k, v in other.items() if v != published[k]]
    whole = Setting(method, f'`"{preset}"`', {"preset": preset})
    return [*changes, whole] if len(changes) > 1 else [whole]


def changed(method: str, **options: Any) -> Setting:
    words = (f'{k}="{v}"' if isinstance(v, str) else f"{k}={v}" for k, v in options.items())
    return Setting(method, f"`{', '.join(words)}`", options)


def baselines(method: str) -> list[Setting]:
    """The second shows how far chance alone moves a figure."""
    return [Setting(method, '`"published"`', {}), Setting(method, "other seeds", {}, 1000)]


def departures(*methods: str) -> list[Setting]:
    return [setting for m in methods for setting in baselines(m) + one_at_a_time(m)]


def centred_and_shifted(setting: Setting, function: str) -> str:
    placements = ([None] * 15, range(15))
    problems = ([cmeta.problems.get(function, 30, shift=s) for s in each] for each in placements)
    return " / ".join(f"{np.median(setting.errors(p, max_evals=30_000)):.2g}" for p in problems)


def within(factor: float, log_ratios: np.ndarray) -> str:
    """Empty for a method that the table lacks."""
    count = (abs(log_ratios) <= np.log10(factor)).sum()
    return f"{count} of {len(log_ratios)}" if len(log_ratios) else ""


def print_classic(title: str, table: Table, runs: int, settings: list[Setting]) -> None:
    print_table(
        f"{title}, {runs} runs; and the median error of 15 runs, centred / shifted",
        ["Method", "Setting", "Within a factor of 10", "`sphere`"],
        (
            [
                f"`{s.method}`",
                s.label,
                within(10, table.log_ratios(s, runs)),
                centred_and_shifted(s, "sphere"),
            ]
            for s in settings
        ),
    )


def sine_cosine() -> None:
    table = Table("asca", 4, 30, {"max_evals": 300_000}, functions=13)
    with_equation_3 = Setting(
        "asca",
        '`"printed"`, `amplitude="adaptive"`',
        {"preset": "printed", "amplitude": "adaptive"},
    )
    settings = [*departures("sca", "asca"), with_equation_3, *departures("adsca", "clssca")]
    print_classic("F1 to F13 of ASCA's Table 4", table, 30, settings)


def future_search() -> None:
    table = Table("fsasca", 3, 50, {"max_iter": 500}, statistic="min")
    print_classic(
        "The minima at D = 50 of FSASCA's Table 3", table, 10, departures("fsa", "fsasca")
    )


def identity_search() -> None:
    tables = (
        Table("fcbaisa", 4, 30, {"max_evals": 30_000}),
        Table("fcbaisa", 5, 20, {"max_evals": 100_000}),
    )
    *settings, printed = departures("aisa", "fcbaisa")
    settings += [
        changed("fcbaisa", estimator="rlse", bounce="model"),
        changed("fcbaisa", stall_limit=0),
        changed("fcbaisa", layers="thirds"),
        printed,
    ]

    def row(setting: Setting) -> Iterator[object]:
        runs = 3 if setting is printed else 20  # its recursion has up to 900 weights
        yield from (f"`{setting.method}`", setting.label, runs)
        for table in tables:
            log_ratios = table.log_ratios(setting, runs)
            ratio, gap = 10 ** np.median(log_ratios), abs(log_ratios).mean()
            yield f"{ratio:.2f} / {gap:.2f} / {within(2, log_ratios)}"

    print_table(
        "FCBAISA's Tables 4 and 5: the median ratio of our mean error to the published one / the "
        "mean of |log10 ratio| / the cells within a factor of 2",
        ["Method", "Setting", "Runs", "CEC2017", "CEC2022"],
        (list(row(setting)) for setting in settings),
    )


def squirrel_search() -> None:
    table = Table("fsssa", 6, 30, {"max_evals": 20_000})
    print_classic("FSSSA's Table 6", table, 30, departures("ssa", "sssa", "fssa", "fsssa"))
    general_preset()


def general_preset(runs: int = 10) -> None:
    """The three changes of fsssa's preset "general", among the rivals of Table 9."""
    names = [f"fsssa_f{k}" for k in range(1, 25)]
    placements = [
        [[cmeta.problems.get(name, 50, shift=shift) for shift in shifts] for name in names]
        for shifts in ([None] * runs, range(runs))
    ]

    def mean_errors(method: str, options: Options) -> np.ndarray:
        errors = Setting(method, "", options).errors
        means = [[errors(p, max_evals=20_000).mean() for p in suite] for suite in placements]
        return np.maximum(means, SOLVED)

    def papers_preset(method: str) -> Options:
        return {"preset": "fsssa" if "fsssa" in cmeta.methods()[method].presets else None}

    rivals = np.array([mean_errors(method, papers_preset(method)) for method in RIVALS])

    def row(setting: Setting) -> list[str]:
        ours = mean_errors(setting.method, setting.options)
        ranks = 1 + (rivals < ours).sum(axis=0) + (rivals == ours).sum(axis=0) / 2
        return [
            setting.label,
            " / ".join(f"{rank:.1f}" for rank in ranks.mean(axis=1)),
            *(centred_and_shifted(setting, function) for function in ("sphere", "rastrigin")),
        ]

    changes: list[Options] = [
        {"w_min": 1, "w_max": 1},
        {"mutation": "coordinate"},
        {"greedy": True},
    ]
    pairs = [changes[0] | changes[1], changes[0] | changes[2], changes[1] | changes[2]]
    settings = [
        baselines("fsssa")[0],
        *(changed("fsssa", **options) for options in changes + pairs),
        one_at_a_time("fsssa", "general")[-1],
    ]
    print_table(
        f"fsssa, centred / shifted: its mean rank of nine as in Table 9, {runs} runs",
        ["Setting", "Mean rank", "`sphere`", "`rastrigin`"],
        map(row, settings),
    )


FAMILIES: dict[str, Callable[[], None]] = {
    family.__name__: family
    for family in (sine_cosine, future_search, identity_search, squirrel_search)
}


def main(arguments: argparse.Namespace) -> None:
    for name in getattr(arguments, "families", None) or FAMILIES:
        FAMILIES[name]()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.departures")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    chosen = parser.parse_args()
    if unknown := set(chosen.families) - set(FAMILIES):
        parser.error(f"unknown family {unknown.pop()!r}; the families are {', '.join(FAMILIES)}")
    main(chosen)
