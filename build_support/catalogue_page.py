"""Writes docs/catalogue.md from the methods' records: `python -m build_support.catalogue_page`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import cmeta
from cmeta._methods.catalogue import method_class

PAGE = Path(__file__).parents[1] / "docs" / "catalogue.md"
INTRODUCTION = """\
# The catalogue

Every method, as `cmeta.methods()` describes it. `python -m build_support.catalogue_page` writes
this page.

- **Group**: a solver is for your own problems, a paper method belongs to the family of one of the
  four papers, and a comparator is a method that those papers compare with.
- **Biased**: at its defaults it favours the centre or the diagonal of the box, by
  [the audit](choosing.md#the-audit).
- **Best effort**: the sources are incomplete or disagree, and this is
  [one interpretation](comparators.md#interpretations).
- A preset lists its departures from the defaults.
"""


def _settings(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"`{name}` = {_value(value)}" for name, value in settings.items())


def _value(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else repr(value)


def _lines() -> Iterator[str]:
    methods = cmeta.methods()
    yield INTRODUCTION
    yield "| Name | Group | Title | Biased | Best effort | Presets |\n|---|---|---|---|---|---|"
    for name, info in methods.items():
        biased = {True: "yes", False: "no", None: "not measured"}[info.biased]
        presets = ", ".join(f"`{preset}`" for preset in info.presets)
        effort = "yes" if info.best_effort else ""
        cells = f"{info.group} | {info.title} | {biased} | {effort} | {presets}"
        yield f"| [`{name}`](#{name}) | {cells} |"
    for name, info in methods.items():
        yield f"\n## {name}\n\n{info.reference}.\n\n| Option | Default | Meaning |\n|---|---|---|"
        for key, option in method_class(name).options.items():
            yield f"| `{key}` | {_value(option.default)} | {option.meaning} |"
        if info.presets:
            yield ""
        for preset, settings in info.presets.items():
            yield f"- Preset `{preset}`: {_settings(settings) or 'the defaults'}"


def text() -> str:
    return "\n".join(_lines()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
