"""A comparison in plain words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cmeta._results.comparison_tables import TEST_NAMES

if TYPE_CHECKING:
    from cmeta._results.comparison import Comparison

_MOST_NAMES = 8


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 2], f"{len(names) - _MOST_NAMES + 2} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def conclusion_of(comparison: Comparison) -> list[str]:
    """Its sentences, the main one first."""
    methods, problems = comparison.methods, comparison.problems
    scope = problems[0] if len(problems) == 1 else counted(len(problems), "problem")
    if len(methods) == 1:
        return [f"Only {methods[0]} has results on {scope}, so there is nothing to compare."]
    top = comparison.ranks[methods[0]]
    leaders = [name for name, rank in comparison.ranks.items() if rank == top]
    if len(leaders) == len(methods):
        headline = f"No method ranks ahead of another on {scope}."
    else:
        headline = (
            f"{listed(leaders)} {'ranks' if len(leaders) == 1 else 'rank'} first of "
            f"{len(methods)} methods on {scope}"
            + (f", with a mean rank of {top:.2f}." if len(problems) > 1 else ".")
        )
    sentences = [headline, _significance(comparison)]
    return [*sentences, _record(comparison)] if len(problems) > 1 else sentences


def _significance(comparison: Comparison) -> str:
    control, alpha, friedman = comparison.control, comparison.alpha, comparison.friedman
    count, rivals = len(comparison.problems), len(comparison.pvalues)
    if count > 1 and 2.0 ** (1 - count) * rivals >= alpha:  # the lowest p that they could give
        too_few = f"{count} problems are too few for signed-rank tests to confirm an overall lead"
        if friedman and rivals > 1 and friedman.pvalue < alpha:
            return (
                f"The methods differ (Friedman's test, p = {friedman.pvalue:.2g}), but {too_few}."
            )
        return f"These {too_few}."
    if friedman and rivals > 1 and friedman.pvalue >= alpha:
        return f"The order could be chance (Friedman's test, p = {friedman.pvalue:.2g})."
    groups: dict[str, list[str]] = {}
    for name, pvalue in comparison.pvalues.items():
        side = "better than" if comparison._control_leads[name] else "worse than"
        relation = f"significantly {side}" if pvalue < alpha else "not significantly different from"
        groups.setdefault(relation, []).append(name)
    relations = [f"{relation} {listed(names)}" for relation, names in groups.items()]
    test = TEST_NAMES["signed_rank" if count > 1 else comparison.test]
    test += " tests with Holm's correction" if rivals > 1 else " test"
    return f"Overall, {control} is {', and '.join(relations)} ({test}, alpha = {alpha:g})."


def _record(comparison: Comparison) -> str:
    wins, ties, losses = map(sum, zip(*comparison.win_tie_loss.values(), strict=True))
    is_tested = any(one.pvalue is not None for row in comparison._duels.values() for one in row)
    basis = f"{TEST_NAMES[comparison.test]} tests of the runs" if is_tested else "single values"
    return (
        f"Problem by problem, {comparison.control} wins {wins}, ties {ties} and loses {losses} "
        f"of its {wins + ties + losses} comparisons ({basis})."
    )


def remarks_on(comparison: Comparison) -> list[str]:
    cells = [cell for row in comparison._cells.values() for cell in row.values()]
    runs = [run for cell in cells for run in cell]
    remarks = []
    if failed := [run for run in runs if run.failure is not None]:
        names = listed(sorted({run.method for run in failed}))
        remarks.append(f"Left out: {counted(len(failed), 'failed run')} of {names}.")
    if gaps := [
        label for key, label in comparison._labels.items() if key not in comparison._samples
    ]:
        remarks.append(f"Not ranked, as some method has no finished run there: {listed(gaps)}.")
    if invalid := sum(run.failure is None and not run._is_valid for run in runs):
        remarks.append(f"Ranked last: {counted(invalid, 'run')} with no feasible, usable point.")

    uneven, unequal, beyond = [], [], []
    for key, samples in comparison._samples.items():
        if len({len(runs) for runs in comparison._cells[key].values()}) > 1:
            uneven.append(comparison._labels[key])
        spent = [[run.nfev for run in s.runs if run.nfev and not run.met_target] for s in samples]
        budgets = [max(counts) for counts in spent if counts]
        if budgets and max(budgets) > 1.1 * min(budgets):
            unequal.append(comparison._labels[key])
        if any(s.mean < s.optimum - 1e-4 * (1 + abs(s.optimum)) for s in samples):
            beyond.append(comparison._labels[key])
    if uneven:
        remarks.append(f"The methods have unequal numbers of runs on {listed(uneven)}.")
    if unequal:
        remarks.append(f"The methods spent unequal numbers of evaluations on {listed(unequal)}.")
    if beyond:
        remarks.append(
            f"Some results beat the known optimum of {listed(beyond)}; "
            "check that they are values, not errors."
        )
    if len(versions := sorted({run.version for run in runs if run.version})) > 1:
        remarks.append(f"The runs come from several releases of cmeta: {listed(versions)}.")
        for name in sorted({run.method for run in runs}):
            if len(own := sorted({r.version for r in runs if r.version and r.method == name})) > 1:
                remarks.append(
                    f"The runs of {name} come from different versions, {listed(own)}, "
                    "and the method may have changed between them."
                )
    return remarks
