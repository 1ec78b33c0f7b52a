import pytest
from helpers import BOX

import cmeta
from build_support import catalogue_page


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


def test_best_effort_readings_say_so_in_the_docs():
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
