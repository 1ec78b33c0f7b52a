import shutil

from helpers import BUILD_MODULE, DATA

from cmeta import kernels


def test_an_outside_module_cimports_the_kernels(python, tmp_path):
    shutil.copy(DATA / "outside_module.pyx", tmp_path)
    python(BUILD_MODULE, "outside_module")
    python("""
        import cmeta, outside_module, scipy
        cone = scipy.LowLevelCallable.from_cython(outside_module, "cone")
        assert cmeta.minimize(cone, [(-5, 5)] * 2, seed=0).fun < 1e-9
    """)
    printed = python("""
        from cmeta.kernels import RLSE, Random
        import outside_module
        print(outside_module.everything(Random(1), RLSE(4)))
    """).stdout

    random, estimator = kernels.Random(1), kernels.RLSE(4)
    x = kernels.sca_step(random.uniform((3, 2)), random.normal(2), 0.5, random)
    features, values = kernels.chebyshev_features(x, 2), kernels.levy(3, random)
    estimator.update(features, values)
    fits = [kernels.lse(features, values, 0.1).tolist(), estimator.weights.tolist()]
    weight = kernels.fuzzy_inertia(random.uniform(), 0.5)
    assert printed.strip() == str([*fits, weight, random.normal(), True])
