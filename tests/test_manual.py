"""The manual keeps step with the code, and every public name is documented."""

import doctest
import inspect
import re
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import typer

import texstudio as ts
from texstudio.cli.app import COMMANDS, build_app
from texstudio.cli.options.common import spread_lists

ROOT = Path(__file__).parents[1]
manual = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "generate.py")))


def test_the_generated_pages_are_fresh():
    stale = [path.name for path, text in manual.pages().items() if path.read_text("utf-8") != text]
    assert not stale, "run: python docs/generate.py"


def test_the_commands_that_pages_show_would_be_understood():
    commands = typer.main.get_command(build_app()).commands
    text = "\n".join(page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
    pattern = rf"^(?:texstudio|python run.py) ((?:{'|'.join(COMMANDS)}) .*)"
    lines = re.findall(pattern, text.replace("\\\n", ""), re.MULTILINE)
    assert len(lines) > len(COMMANDS)
    for line in lines:
        name, *arguments = spread_lists(shlex.split(line, comments=True))
        commands[name].make_context(line, arguments)  # raises for an unknown, missing or ill-formed option


def test_every_public_name_is_listed():
    assert set(ts.__all__) <= set(manual.NAMES)


@pytest.mark.parametrize("name", manual.NAMES)
def test_a_docstring_names_each_argument_and_what_is_returned(name):
    thing = manual.named(name)
    sections = manual.sections_of(thing)
    if manual.is_called(thing):
        told = [each for names, _ in manual.entries_of(sections.get("Parameters", "")) for each in names]
        assert sorted(told) == sorted(each.name for each in manual.arguments_of(thing))
    if inspect.isroutine(thing) and inspect.signature(thing).return_annotation not in (None, "None"):
        assert manual.entries_of(sections["Returns"])


@pytest.mark.parametrize("name", manual.NAMES)
def test_a_docstrings_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(manual.named(name))
    example = doctest.DocTestParser().get_doctest(text, {"np": np, "ts": ts}, name, None, 0)
    assert example.examples or name not in ts.__all__
    assert not doctest.DocTestRunner(verbose=False).run(example).failed
