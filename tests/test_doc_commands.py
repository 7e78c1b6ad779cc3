"""Run the ```console blocks of the README and the docs, and compare what they print.

A page's commands run in order, in one empty folder. ``...`` stands for any text.
"""

import doctest
import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import dedent

import pytest

from csd_adapters.cli import main

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^( *)```console\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PROGRAMS = ("csd-games", "cat", "echo", "grep", "head", "printf")
COMPILING = re.compile(r"^Note: Compiling .*\n", re.MULTILINE)  # Only while the cache is cold.
FAILURE = re.compile(r"^Error: |^No agreement|, [1-9]\d* failed", re.MULTILINE)


def commands_in(text):
    return [pair for _, block in BLOCK.findall(text) for pair in COMMAND.findall(dedent(block))]


def run(command):
    """The exit status, and both output streams as a terminal would interleave them."""
    program, *arguments = shlex.split(command.replace("\\\n", " "))
    assert program in PROGRAMS, f"Put `{command}` in a ```sh block, which is not run."
    if program == "csd-games" and not re.search(r"[|<>*;&]", command):
        stream = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
        with redirect_stdout(stream), redirect_stderr(stream):
            return main(arguments), stream.buffer.getvalue().decode()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        shell=True,
        env={**os.environ, "PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    return done.returncode, done.stdout.decode()


def check(text):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for command, shown in commands_in(text):
        status, printed = run(command)
        report = f"$ {command}\nshown:\n{shown}\nprinted, with status {status}:\n{printed}"
        assert doctest.OutputChecker().check_output(shown, COMPILING.sub("", printed), flags), (
            report
        )
        assert bool(status) == bool(FAILURE.search(shown)), report


@pytest.fixture(autouse=True)
def _in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)


PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if commands_in(text)])
def test_commands_print_what_the_page_shows(page):
    check(PAGES[page])


@pytest.mark.parametrize(
    "block", ["$ csd-games info example:abilene\nVertices 12\n...", "$ csd-games info gone\n..."]
)
def test_wrong_output_and_hidden_failures_are_caught(block):
    with pytest.raises(AssertionError, match="printed, with status"):
        check(f"```console\n{block}\n```\n")
