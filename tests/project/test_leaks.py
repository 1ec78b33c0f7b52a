from pathlib import Path


def test_short_and_failing_runs_leak_nothing(python):
    program = (
        f"import sys; sys.path.append({str(Path(__file__).parents[2])!r})\n"
        "from checks.leaks import growth\n"
        "grown = growth(2000); print(grown['objects'], grown['references'])"
    )
    objects, references = map(int, python(program).stdout.split())
    assert objects < 50
    assert references < 10
