"""How a paper declares its experiments."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from cmeta._inputs.arguments import HistoryLevel
from cmeta._methods.catalogue import methods
from cmeta._study.variant import Variant
from cmeta.problems import Problem

if TYPE_CHECKING:
    from cmeta._papers.section import Section

ReportItem = Callable[["Section"], None]

PUBLISHED, PRINTED, INFERRED = "published", "printed", "inferred"

_QUICK_EVALS, _QUICK_GENERATIONS, _QUICK_RUNS, _QUICK_PROBLEMS = 600, 10, 3, 2


class Column(NamedTuple):
    """One way to run the method under one of the paper's headings."""

    heading: str
    variant: Variant
    preset: str
    runs: int


@dataclass(frozen=True)
class Experiment:
    name: str
    """For files and for --skip."""
    title: str
    columns: dict[str, Variant]
    """By the paper's headings, with its own method first."""
    problems: Sequence[Problem]
    items: Sequence[ReportItem]
    _: KW_ONLY
    runs: int
    max_evals: int | None = None
    max_iter: int | None = None
    target: float | None = None
    history: HistoryLevel = "curve"
    store: str | None = None
    """Experiments with the same store share the runs that they have in common."""
    auto_runs: int = 0
    """Of "auto", which gets `max_evals`, or as many evaluations as the first column spends."""
    shifted_runs: int = 0
    """Of every method, with the optima shifted."""
    printed_runs: int = 0
    """Of each method that has the preset "printed", with that preset."""
    most_printed_runs: Mapping[str, int] = field(default_factory=dict)
    """By method, a cap on those runs, for one that is slow as printed."""
    inferred: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """By heading, options that we infer from the column. They are run beside the preset."""
    is_fitted: bool = False
    """Whether its tables helped to choose our interpretation of the paper's own methods."""
    remarks: Sequence[str] = field(default_factory=tuple)
    """Our choices where the paper is silent, and its faults."""

    def all_columns(self) -> list[Column]:
        """Each heading's variant, followed by the other ways to run it."""
        found = []
        for heading, variant in self.columns.items():
            found.append(Column(heading, variant, PUBLISHED, self.runs))
            if self.printed_runs and PRINTED in methods()[variant.method].presets:
                printed = _with(variant, PRINTED, {"preset": PRINTED})
                most = self.most_printed_runs.get(variant.method, self.printed_runs)
                found.append(Column(heading, printed, PRINTED, min(self.printed_runs, most)))
            if options := self.inferred.get(heading):
                suffix = " ".join(f"{name}={value}" for name, value in options.items())
                found.append(Column(heading, _with(variant, suffix, options), INFERRED, self.runs))
        return found

    def with_at_most(self, runs: int) -> Experiment:
        return replace(
            self,
            runs=min(self.runs, runs),
            auto_runs=min(self.auto_runs, runs),
            shifted_runs=min(self.shifted_runs, runs),
            printed_runs=min(self.printed_runs, runs),
        )

    def quick(self) -> Experiment:
        return replace(
            self.with_at_most(_QUICK_RUNS),
            problems=self.problems[: min(self.runs, _QUICK_PROBLEMS)],
            max_evals=self.max_evals and _QUICK_EVALS,
            max_iter=self.max_iter and _QUICK_GENERATIONS,
        )


def _with(variant: Variant, suffix: str, options: Mapping[str, Any]) -> Variant:
    label = f"{variant.label} {suffix}"
    return Variant(label, variant.method, {**(variant.options or {}), **options})


@dataclass(frozen=True)
class Paper:
    name: str
    reference: str
    own_methods: Sequence[str]
    experiments: Sequence[Experiment]


def columns(paper: str, headings: str, **options: Any) -> dict[str, Variant]:
    """From words such as "GWO" or "BA=bat". Each gets the paper's preset, or its published one."""
    catalogue, variants = methods(), {}
    for word in headings.split():
        heading, _, name = word.partition("=")
        name = name or heading.lower()
        presets = [preset for preset in (paper, PUBLISHED) if preset in catalogue[name].presets]
        settings = {"preset": presets[0]} if presets else {}
        variants[heading] = Variant(
            name, name, settings if paper in presets else settings | options
        )
    return variants
