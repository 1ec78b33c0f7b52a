"""Tables that set the papers' statistical tests beside ours."""

from decimal import Decimal
from typing import Any

from cmeta import stats
from cmeta._papers.cell_tables import UNPUBLISHED, source
from cmeta._papers.experiment import ReportItem
from cmeta._papers.section import Section
from cmeta._results.comparison_tables import TEST_NAMES
from cmeta._results.table import Table
from cmeta.stats._pairs import PairTest

ALPHA = 0.05


def _number(figure: Decimal | None) -> float | None:
    return None if figure is None else float(figure)


def _same_side(section: Section, theirs: float | None, ours: float) -> str:
    if theirs is None:
        return UNPUBLISHED
    if section.is_quick:
        return "not judged: quick"
    return "agrees" if (theirs < ALPHA) == (ours < ALPHA) else "differs"


def _rank_sum_fault(figures: dict[str, Decimal], pairs: int) -> str:
    """With ties the sums may fall short, but only to another triangular number."""
    if "r_plus" not in figures:
        return ""
    total = figures["r_plus"] + figures["r_minus"]
    if total in [n * (n + 1) // 2 for n in range(pairs + 1)]:
        return ""
    return f"R+ and R- add up to {total}, not {pairs * (pairs + 1) // 2}"


def tests_on_each_problem(test: PairTest, *tables: int) -> ReportItem:
    """The paper's method against each other. A verdict says if both p are on one side of 0.05."""

    def add_item(section: Section) -> None:
        results, (_, *rivals) = section.outcome.published, section.labels.items()
        rows: list[list[Any]] = []
        for problem in section.experiment.problems:
            for heading, label in rivals:
                samples = [results.values(name, problem) for name in (section.lead, label)]
                ours = getattr(stats, test)(*samples).pvalue
                wins, _, losses = stats.win_tie_loss(samples[:1], samples[1:], test=test)
                figures = section.figures(tables, heading, problem)
                theirs = _number(figures.get("p"))
                row = [problem.name, problem.dim, label, _same_side(section, theirs, ours)]
                outcome = "win" if wins else "loss" if losses else "tie"
                fault = _rank_sum_fault(figures, section.published_runs)
                rows.append([*row, theirs, ours, outcome, fault])
        columns = ["problem", "dim", "against", "verdict", "published p", "our p", "our outcome"]
        title = f"{TEST_NAMES[test]} tests of {section.lead} on each problem"
        title = f"{source(tables)}: {title}" if tables else f"Our {title}"
        formats = {"published p": ".4g", "our p": ".4g"}
        section.table("tests", Table(title, [*columns, "fault in the paper"], rows, formats))
        words = [row[3] for row in rows]
        if judged := words.count("agrees") + words.count("differs"):
            agreeing = words.count("agrees")
            section.say(
                f"{agreeing} of {judged} published p-values are on the same side of 0.05 as ours."
            )

    return add_item


def ranks(friedman: int | None = None, quade: int | None = None) -> ReportItem:
    """Mean ranks, beside those of the tables with these numbers."""

    def printed_rank(section: Section, table: int | None, heading: str) -> float | None:
        figures = section.figures([table], heading) if table else {}
        if "score" in figures:  # the best scores highest
            return len(section.labels) + 1 - float(figures["score"])
        return _number(figures.get("rank"))

    def add_item(section: Section) -> None:
        comparison = section.outcome.published.compare(section.lead, tolerance=0)
        if not comparison.friedman or not comparison.quade:
            return
        weighted = dict(zip(comparison.methods, comparison.quade.ranks.tolist(), strict=True))
        headings = {label: heading for heading, label in section.labels.items()}
        table = {
            "method": comparison.methods,
            "published Friedman": [printed_rank(section, friedman, headings[m]) for m in weighted],
            "our Friedman": list(comparison.ranks.values()),
            "published Quade": [printed_rank(section, quade, headings[m]) for m in weighted],
            "our Quade": list(weighted.values()),
        }
        kept: dict[str, Any] = {
            name: cells for name, cells in table.items() if cells != [None] * len(headings)
        }
        rows = list(zip(*kept.values(), strict=True))
        section.table("ranks", Table("Mean ranks", list(kept), rows, dict.fromkeys(kept, ".2f")))
        section.table("overall", comparison.tables["tests"])

    return add_item


def tests_of_the_means(table: int, control: str) -> ReportItem:
    """The signed-rank test over the problems' means, with Holm's correction."""

    def add_item(section: Section) -> None:
        results, labels = section.outcome.published, section.labels
        means = {
            heading: [
                stats.summarize(results.values(label, problem)).mean
                for problem in section.experiment.problems
            ]
            for heading, label in labels.items()
        }
        rivals = [heading for heading in labels if heading != control]
        ours = stats.holm([stats.signed_rank(means[control], means[h]).pvalue for h in rivals])
        printed = [section.figures([table], heading) for heading in rivals]
        corrected = stats.holm([float(figures["p"]) for figures in printed])
        rows = []
        for heading, figures, right, our in zip(rivals, printed, corrected, ours, strict=True):
            theirs = float(figures["corrected_p"])
            faults = ["Holm's correction is misapplied"] if abs(theirs / right - 1) > 0.01 else []
            faults.append(_rank_sum_fault(figures, 24))
            numbers = [float(figures["p"]), theirs, float(right), float(our)]
            verdict = _same_side(section, float(right), float(our))
            rows.append([labels[heading], verdict, *numbers, "; ".join(filter(None, faults))])
        names = ["published p", "published Holm p", "Holm p done right", "our Holm p"]
        title = f"Table {table}: signed-rank tests of the means, against {labels[control]}"
        columns = ["method", "verdict", *names, "fault in the paper"]
        section.table("holm", Table(title, columns, rows, dict.fromkeys(names, ".3g")))

    return add_item
