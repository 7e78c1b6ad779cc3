"""What programs can rely on. At a release, ``python -m tests.surface COMMIT`` pins it."""

import inspect
import json
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import typer

from csd_adapters.cli.app import _application

RELEASED = Path(__file__).with_name("released")
MODULES = (
    "csd_games",
    "csd_games.analysis",
    "csd_games.errors",
    "csd_games.io",
    "csd_games.planning",
    "csd_games.security",
    "csd_games.solvers",
    "csd_games.theory",
    "csd_adapters",
    "csd_adapters.plots",
)


def surface(modules=MODULES):
    """Each public name, member and command, with its arguments in order."""
    found = {}
    for module in map(import_module, modules):
        for name in module.__all__:
            found |= _described(f"{module.__name__}.{name}", getattr(module, name))
    root = typer.main.get_command(_application())
    for name, command in {"": root, **root.commands}.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        found[f"csd-games {name}".strip()] = [
            p.name + "=None" * (not p.required) for p in arguments
        ]
        for option in command.params:
            if option not in arguments:
                kind = (
                    "flag"
                    if option.is_flag
                    else "value" + f"={option.default}" * (not option.required)
                )
                for flag in option.opts + option.secondary_opts:
                    found[f"csd-games {name} {flag}"] = [kind]
    return found


def _described(path, thing):
    found = {path: _arguments(thing)}
    if inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("csd_")]
        members = {name for base in ours for name in vars(base)}
        members |= {field.name for field in fields(thing)} if is_dataclass(thing) else set()
        for name in sorted(members):
            if not name.startswith("_"):
                member = getattr(thing, name, None)
                found[f"{path}.{name}"] = _arguments(member) if inspect.isfunction(member) else []
        if issubclass(thing, BaseException):
            found |= {f"{path} is a {base.__name__}": [] for base in thing.__mro__[1:-1]}
    return found


def _arguments(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "keyword " * (p.kind == p.KEYWORD_ONLY) + str(p.replace(annotation=p.empty))
        for p in parameters
    ]


def write(found, commit):
    lines = (f" {json.dumps(name)}: {json.dumps(arguments)}" for name, arguments in found.items())
    (RELEASED / f"{commit}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    write(surface(), sys.argv[1])
