import io
import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from csd_adapters.cli import main

# No message of any test may name an argument as Python does.
PYTHON = re.compile(r"\b[a-z_]+=|(?<![\w-])(lam|time_limit|max_cells|max_loss)\b")


@dataclass(frozen=True)
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command in a folder that holds ``fork.txt``, whose p* is 1/3 for λ = 2."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    Path("fork.txt").write_text("a e\nb d\nc d\nd e\n")

    def run(line, *more, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([*line.split(), *map(str, more)])
        done = Run(status, *capsys.readouterr())
        errors = re.findall(r'^(?:Error|Note): .*|"error": .*', done.err + done.out, re.MULTILINE)
        assert not [error for error in errors if PYTHON.search(re.sub("'.*?'", "", error))]
        return done

    return run
