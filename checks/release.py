"""Installs the committed code as a wheel, an sdist and a git URL, and uses each."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
FORMS = ("wheel", "sdist", "git")
SHIPPED = ("py.typed", ".pyi", ".pxd", ".h", ".css", ".csv")


def run(*command: str | Path, cwd: Path = ROOT) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def built() -> dict[str, str]:
    """What pip is given for each form. The files are kept until the next commit."""
    folder = ROOT / "build" / "release" / run("git", "rev-parse", "--short", "HEAD").strip()
    clone, dist = folder / "clone", folder / "dist"
    if not any(dist.glob("*.whl")):
        shutil.rmtree(folder, ignore_errors=True)
        run("git", "clone", "-q", ROOT, clone)
        run(sys.executable, "-m", "build", "--outdir", dist, clone)  # the wheel from the sdist
    (wheel,), (sdist,) = dist.glob("*.whl"), dist.glob("*.tar.gz")
    check_contents(wheel, clone)
    return {"wheel": str(wheel), "sdist": str(sdist), "git": f"git+{clone.as_uri()}"}


def check_contents(wheel: Path, clone: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    sources = run("git", "ls-files", "cmeta", "cmeta_ext", cwd=clone).split()
    if missing := {name for name in sources if name.endswith(SHIPPED)} - names:
        sys.exit(f"the wheel lacks {', '.join(sorted(missing))}")
    if unexpected := {
        name for name in names if name.endswith(".c") or not name.startswith("cmeta")
    }:
        sys.exit(f"the wheel should not hold {', '.join(sorted(unexpected))}")
    print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB, {len(names)} files")


def oldest_dependencies() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return [requirement.replace(">=", "==") for requirement in project["dependencies"]]


def try_out(form: str, source: str, cpu: str | None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python = folder / "venv" / "bin" / "python"
        run(sys.executable, "-m", "venv", folder / "venv")
        oldest = oldest_dependencies()
        newest = ["--upgrade", *(pin.partition("==")[0] for pin in oldest)]
        emulator = ["qemu-x86_64", "-cpu", cpu] if cpu else []
        for wanted in [[source]] if cpu else [[source, *oldest], newest]:
            run(python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *wanted)
            outcome = run(*emulator, python, ROOT / "checks" / "main_job.py", cwd=folder)
            print(f"{form}, {outcome}", end="", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m checks.release", description=__doc__)
    parser.add_argument("forms", nargs="*", metavar="FORM", help=f"any of {', '.join(FORMS)}")
    parser.add_argument("--emulate", metavar="CPU", help="run under qemu, on this x86-64 model")
    arguments = parser.parse_args()
    if not set(arguments.forms) <= set(FORMS):
        parser.error(f"the forms are {', '.join(FORMS)}")
    sources = built()
    for form in arguments.forms or FORMS:
        try_out(form, sources[form], arguments.emulate)


if __name__ == "__main__":
    main()
