"""Fuzzes the parsers with atheris. Inputs that it finds are kept in build/fuzz."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT))  # last, so that a sanitized cmeta comes before the checkout

with atheris.instrument_imports(include=["cmeta"]):
    from checks.fuzz_targets import TARGETS


def fuzz(name: str, seconds: int) -> None:
    corpus, target = ROOT / "build" / "fuzz" / name, TARGETS[name]
    corpus.mkdir(parents=True, exist_ok=True)
    for number, example in enumerate(target.examples()):
        (corpus / f"example-{number}").write_bytes(example)
    flags = [f"-max_total_time={seconds}", f"-artifact_prefix={corpus}-", "-timeout=20"]
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(
            [sys.argv[0], str(corpus), *flags, "-verbosity=0", "-print_final_stats=1"],
            lambda content: target.consume(content, Path(folder)),
        )
        atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", nargs="?", choices=TARGETS, help="default: each in turn")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    arguments = parser.parse_args()
    if arguments.target:
        fuzz(arguments.target, arguments.seconds)
        return
    for name in TARGETS:  # atheris ends its process
        print(f"Fuzzing {name}", flush=True)
        command = [sys.executable, "-P", __file__, name, f"--seconds={arguments.seconds}"]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    main()
