"""Files with right checksums and wrong contents: small ones that claim much, and fuzzed ones."""

import io
import json
import os
import random
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing

import numpy as np
import pytest
from helpers import BOX, DATA, sphere

import cmeta
from checks.fuzz_targets import TARGETS
from cmeta._run import state_file

HEADER = "cmeta-state.json"
GIB_OF_ZEROS = [bytes(2**20)] * 2**10

UNDER_A_CAP = """
    import resource, sys, cmeta
    from cmeta._cli.main import main

    def attempt(name):
        if name.endswith(".toml"):
            return "refused" if main(["study", name]) == 2 else "accepted"
        try:
            (cmeta.Optimizer if name.endswith(".cmeta") else cmeta.Results).load(name)
        except ValueError:
            return "refused"
        return "accepted"

    in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**28,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    for name in sys.argv[1:]:
        print(name, attempt(name))
"""


def forge_checkpoints(folder):
    pointer = json.dumps({"format": 1, "x": {"$array": "0.npy"}})
    shape = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        shape, {"descr": "<f8", "fortran_order": False, "shape": (10**9,)}
    )
    for name, members in {
        "nested": {HEADER: "[" * 10**6},
        "shape": {HEADER: pointer, "0.npy": shape.getvalue()},
    }.items():
        with zipfile.ZipFile(folder / f"{name}.cmeta", "w") as archive:
            for member, content in members.items():
                archive.writestr(member, content)
    deflated = {"compression": zipfile.ZIP_DEFLATED, "compresslevel": 1}
    with (
        zipfile.ZipFile(folder / "inflating.cmeta", "w", **deflated) as archive,
        archive.open(HEADER, "w") as member,
    ):
        member.writelines(GIB_OF_ZEROS[:400])

    state = cmeta.Optimizer(BOX, "sca")._state()
    state["arguments"]["settings"]["population"] = 10**8
    state_file.write(folder / "population.cmeta", state)


def forge_stores(folder):
    deflater = zlib.compressobj(1)
    parts = [np.array([25 * 2**20, 2.0, 0.0]).tobytes(), *GIB_OF_ZEROS[:400]]
    history = b"".join(map(deflater.compress, parts)) + deflater.flush()
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT * FROM n, old"
    for name, script in {
        "inflating": f"UPDATE runs SET history = x'{history.hex()}' WHERE rowid = 1",
        "endless": f"ALTER TABLE runs RENAME TO old; CREATE VIEW runs AS {endless}",
        "nested": f"UPDATE definitions SET settings = '{'[' * 10**5}'",
    }.items():
        path = shutil.copy(DATA / "format-1" / "study.db", folder / f"{name}.db")
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)


def forge_texts(folder):
    study = 'methods = "sca"\nproblems = "sphere"\n'
    for name, text in {
        "nested.toml": "methods = " + "[" * 10**5,
        "dotted.toml": "a." * 400_000 + "a = 1",
        "quoted.toml": '"a,\\"" . ' * 100_000 + "a = 1",
        "long.toml": study + "#" * 2**21,
        "variables.toml": study + "dim = 1e12",
        "runs.toml": study + "runs = 1e12",
        "lines.csv": "method,problem,value\n" + "a,b,1\n" * 3 * 10**6,
        "columns.csv": "method,problem,value" + "," * 3 * 10**7,
        "quote.csv": 'method,problem,value\n"' + "a" * 10**7,
    }.items():
        (folder / name).write_text(text)


@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="it reserves terabytes")
@pytest.mark.skipif(not os.access("/proc/self/statm", os.R_OK), reason="needs Linux")
@pytest.mark.parametrize("forge", [forge_checkpoints, forge_stores, forge_texts])
def test_oversized_and_nested_files_are_refused_under_a_memory_cap(forge, python, tmp_path):
    forge(tmp_path)
    names = sorted(file.name for file in tmp_path.iterdir())
    assert python(UNDER_A_CAP, *names).stdout.splitlines() == [f"{n} refused" for n in names]


@pytest.mark.parametrize(
    ("name", "place", "value"),
    [
        ("sca", "pending", 10**6),
        ("sca", "populated", -1),
        ("sca", "search/progress", np.nan),
        ("rdex", "search/random/uniforms", np.full(9, 2.0)),
        ("rdex", "search/random/normals", np.full(9, np.nan)),
        ("rdex", "search/random/words", np.zeros(32, np.uint64)),
        ("sca", "best/curve/length", 10**6),
        ("sca", "method/costs", np.full((30, 3), np.nan)),
        ("sca", "method/positions", np.zeros((31, 4))),
        ("fsa", "method/moved", 21),
        ("woa", "method/next_member", 1),
        ("ssa", "method/ranking", np.full(50, 50)),
        ("ssa", "method/ranking", np.zeros(50)),
        ("auto", "method/plan/stage", 9),
        ("auto", "method/plan/stage", 6),
        ("auto", "method/plan/spent", np.full(9, -(10**9))),
        ("auto", "outputs/width", 3),
        ("sqp", "method/differences/count", 5),
        ("lq_cmaes", "method/evaluated", 8),
    ],
)
def test_a_state_that_no_run_can_have_left_is_refused(name, place, value, tmp_path):
    optimizer = cmeta.Optimizer(BOX, name, seed=0)
    for _ in range(3):
        optimizer.tell([sphere(x) for x in optimizer.ask()])
    state = optimizer._state()
    *parents, key = place.split("/")
    part = state["run"]
    for parent in parents:
        part = part[parent]
    assert key in part
    part[key] = value
    state_file.write(tmp_path / "run", state)
    with pytest.raises(ValueError, match="damaged"):
        cmeta.Optimizer.load(tmp_path / "run")


def test_a_history_with_impossible_counts_is_refused(tmp_path):
    optimizer = cmeta.Optimizer(BOX, "sca", seed=0, history="generations")
    optimizer.tell([sphere(x) for x in optimizer.ask()])
    state = optimizer._state()
    state["log"]["table"][0, 0] = np.nan
    state_file.write(tmp_path / "run", state)
    with pytest.raises(ValueError, match="damaged"):
        cmeta.Optimizer.load(tmp_path / "run")


@pytest.mark.parametrize("name", TARGETS)
def test_a_short_fuzz_leaves_each_file_as_it_was(name, tmp_path):
    """A target raises on any error but a documented refusal. `make fuzz` searches for longer."""
    target, choose = TARGETS[name], random.Random(0)
    examples = target.examples()
    for _ in range(60):
        content = bytearray(choose.choice(examples))
        start = choose.randrange(len(content))
        content[start : start + choose.randrange(3)] = choose.choice([b"", b"9", b"-", b"\xff"])
        target.consume(bytes(content), tmp_path)
        if name in ("table", "cec", "store", "checkpoint"):
            assert [file.read_bytes() for file in tmp_path.iterdir()] == [content]
