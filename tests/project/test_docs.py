"""Runs the examples of the README, the docs and the docstrings."""

import doctest
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import cmeta

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True) for line in lines if line.startswith("cmeta ")]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples(page, python):
    assert "Warning" not in python("\n".join(blocks(page, "python"))).stderr


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda p: p.name)
def test_commands(page, tmp_path):
    for command in commands(page):
        assert subprocess.check_output([sys.executable, "-m", *command], cwd=tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("name", ["cmeta", "cmeta.kernels", "cmeta.problems", "cmeta.stats"])
def test_docstrings(name):
    outcome = doctest.testmod(import_module(name))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_every_option_is_in_the_docs(method):
    pages = [text for text in map(Path.read_text, PAGES) if f"`{method}`" in text]
    options = cmeta.methods()[method].options
    assert any(all(f"`{option}`" in text for option in options) for text in pages)


def test_the_study_file(cli, tmp_path):
    (text,) = blocks(ROOT / "docs" / "studies.md", "toml")
    (tmp_path / "mine.toml").write_text(text)
    assert "2 methods on 5 problems" in cli(f"study {tmp_path / 'mine.toml'}")
    assert (tmp_path / "mine.html").exists()
