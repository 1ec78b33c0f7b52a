import sys

import pytest
from helpers import BOX

import cmeta
from build_support import catalogue_page
from cmeta._methods.catalogue import method_class


def test_the_page_is_up_to_date():
    written = catalogue_page.PAGE.read_text(encoding="utf-8")
    assert written == catalogue_page.text(), "run python -m build_support.catalogue_page"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("CSA", "'crow', the crow search algorithm or 'cuckoo', the cuckoo search"),
        ("tso", "did you mean 'transient'.*tuna swarm"),
        ("SHO", "did you mean 'hyena'.*sea-horse"),
        ("FA", "did you mean 'firefly'.*fireworks"),
        ("INFO", "did you mean 'weighted_mean'"),
        ("LSHADE-cnEpSin", "did you mean 'lshade_cnepsin'"),
        ("jelyfish", "did you mean 'jellyfish'"),
    ],
)
def test_an_unknown_name_gets_candidates(name, message):
    with pytest.raises(ValueError, match=message):
        cmeta.minimize(pytest.fail, BOX, name)


def test_best_effort_methods_say_so_in_the_docs():
    page = catalogue_page.PAGE.with_name("comparators.md").read_text(encoding="utf-8")
    for name, info in cmeta.methods().items():
        assert info.best_effort == (f"| `{name}` | **Best effort.**" in page), name


def test_a_module_loads_when_its_method_is_used(python):
    python("""
        import sys, cmeta

        def loaded():
            return {name.split(".")[-1] for name in sys.modules if "cmeta_ext.methods." in name}

        assert not loaded() and "cmeta_ext.engine.scripted" not in sys.modules
        cmeta.Optimizer([(0, 1)], "gwo")
        assert loaded() == {"comparators", "gwo", "swarm"}
    """)


def test_groups(cli):
    groups = {name: info.group for name, info in cmeta.methods().items()}
    assert (groups["auto"], groups["sca"], groups["clsca"]) == ("solver", "paper", "comparator")
    assert list(groups.values()).count("paper") == 12
    listed = [line.split() for line in cli("methods").splitlines()[1:]]
    assert {name: group for name, _, group, *_ in listed} == groups
    solvers = [line.split()[0] for line in cli("methods --group solver").splitlines()[1:]]
    assert solvers == [name for name, group in groups.items() if group == "solver"]


def test_a_file_has_its_methods_name_and_opens_with_its_reference(method):
    info, module = cmeta.methods()[method], sys.modules[method_class(method).__module__]
    if info.group == "paper":
        assert ".papers." in module.__name__
    else:
        assert module.__name__.endswith(f".{method}")
        assert method == "auto" or info.reference in " ".join(module.__doc__.split())
