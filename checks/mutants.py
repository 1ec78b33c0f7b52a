"""Breaks each method's rule, and lists the mutants that the step tests let through.

    python -m checks.mutants [method ...]

The mutants are declared in the plain versions of tests/methods/plain. A test compares the two
versions, so breaking the plain one shows as much as breaking the compiled one, without a build.
"""

import re
import sys
import tempfile
import warnings
from collections import Counter
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType

TESTS = Path(__file__).parents[1] / "tests" / "methods"
LEAST_CAUGHT = 0.95


def sources(name: str) -> dict[str, str]:
    """The text of a plain version, without its mutants, and then of all that it imports."""
    text = (TESTS / "plain" / f"{name}.py").read_text()
    found = {name: re.sub(r"^MUTANTS = (\[\n.*?^\]|[^\n]*)$", "", text, flags=re.M | re.S)}
    for imported in re.findall(r"^from \.(\w+) import", text, re.M):
        found |= sources(imported)
    return found


def mutated(name: str, old: str, new: str) -> dict[str, str]:
    texts = sources(name)
    searched = [name] if old in texts[name] else list(texts)
    places = [module for module in searched for _ in range(texts[module].count(old))]
    if len(places) != 1 or old == new:
        raise ValueError(f"a mutant of {name} must change one place, but {old!r} is at {places}")
    return texts | {places[0]: texts[places[0]].replace(old, new)}


def load(name: str, texts: dict[str, str], folder: str) -> ModuleType:
    """Import the texts as a new package in `folder`, which is on the path."""
    package = Path(tempfile.mkdtemp(prefix="mutant_", dir=folder))
    for module, text in texts.items():
        (package / f"{module}.py").write_text(text)
    invalidate_caches()
    return import_module(f"{package.name}.{name}")


def outcome(name: str, texts: dict[str, str], folder: str) -> str:
    """Only a batch that differs catches a mutant. An exception or a warning is a crash."""
    replay = import_module("replay")
    try:
        with warnings.catch_warnings(action="error"):
            plain = load(name, texts, folder)
            for options in replay.cases(name, plain).values():
                replay.compare(name, plain, options)
    except replay.Mismatch:
        return "caught"
    except Exception as error:
        return f"crashed ({error!r})"
    return "survived"


def main(names: list[str]) -> int:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        sys.path += [str(TESTS), folder]
        names = names or import_module("replay").NAMES
        for name in names:
            if outcome(name, sources(name), folder) != "survived":
                print(f"{name} fails its step test without a mutant")
                return 1
            for old, new in import_module(f"plain.{name}").MUTANTS:
                result = outcome(name, mutated(name, old, new), folder)
                counts[result.split()[0]] += 1
                if result != "caught":
                    print(f"{name}: {old!r} -> {new!r} {result}")
    print(
        f"{counts['caught']} of {counts.total()} mutants of {len(names)} methods caught, "
        f"{counts['survived']} survived, {counts['crashed']} crashed"
    )
    return int(counts["caught"] < LEAST_CAUGHT * counts.total())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
