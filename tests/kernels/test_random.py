import pickle

import numpy as np
import pytest
from scipy import stats

from cmeta_ext.kernels.random import Random

pytestmark = pytest.mark.usefixtures("level")


def xoshiro_uniforms(seed, counts):
    """Eight xoshiro256++ generators in plain NumPy."""
    s = np.random.SeedSequence(seed).generate_state(32, np.uint64).reshape(4, 8)

    def rotate(x, by):
        return x << np.uint64(by) | x >> np.uint64(64 - by)

    for count in counts:
        blocks = []
        for _ in range(-(-count // 8)):
            blocks.append(rotate(s[0] + s[3], 23) + s[0])
            carried = s[1] << np.uint64(17)
            s[2] ^= s[0]
            s[3] ^= s[1]
            s[1] ^= s[2]
            s[0] ^= s[3]
            s[2] ^= carried
            s[3] = rotate(s[3], 45)
        yield (np.concatenate(blocks)[:count] >> np.uint64(12)) * 2.0**-52


def test_the_stream_is_xoshiro_at_every_width():
    counts = [*range(1, 20), 1000]
    random = Random(42)
    for count, expected in zip(counts, xoshiro_uniforms(42, counts), strict=True):
        np.testing.assert_array_equal(random.uniform(count), expected)


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 3**33, 2**64 - 1, 2**64, 7**70])
def test_a_seed_is_expanded_as_numpy_does(seed):
    expected = np.random.SeedSequence(seed).generate_state(32, np.uint64)
    np.testing.assert_array_equal(Random(seed).__getstate__()["words"], expected)


@pytest.mark.parametrize(("kind", "distribution"), [("uniform", "uniform"), ("normal", "norm")])
def test_distributions(kind, distribution):
    draw = getattr(Random(1), kind)
    bulk = draw(200_000)
    assert stats.kstest(bulk, distribution).pvalue > 1e-3
    assert stats.kstest([draw() for _ in range(5000)], distribution).pvalue > 1e-3
    for lag in (1, 8, 16):
        assert abs(np.corrcoef(bulk[lag:] ** 2, bulk[:-lag] ** 2)[0, 1]) < 0.01


def test_a_pickle_continues_the_stream():
    random = Random(3)
    random.uniform(), random.normal()
    twin = pickle.loads(pickle.dumps(random))
    assert (twin.uniform(), twin.normal(), *twin.uniform(9)) == (
        random.uniform(),
        random.normal(),
        *random.uniform(9),
    )
