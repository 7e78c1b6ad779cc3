"""Reword the library's messages, which name Python's arguments, for the command that is running."""

import re

__all__ = ["in_flags", "offered"]

offered: set[str] = set()
"""The flags of the command that is running."""

# The arguments that a message may name without a value, and what they are where no flag sets them.
_ARGUMENTS = {"lam": "λ", "time_limit": "time limit", "max_cells": "limit", "max_loss": "loss"}
_OTHER_FLAGS = {"minimums": "--at-least"}
_ONLY_IN_PYTHON = {
    ", or a solver object with a larger max_cells": "",
    "with save_solution or ": "",
    "read_graphs (csd-games batch)": "`csd-games batch`",
    "lam (--lam)": "lam",
    "teams (--teams)": "--teams",
    "or find the strong Stackelberg equilibrium": "or use --stackelberg",
}
_QUOTED = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")+"""
_PARTS = re.compile(
    # The readers give both spellings: decimal='point' (--values-decimal point).
    rf"\b\w+=(?:{_QUOTED}|\([^()]*\)|\S+) \((?P<flag>--[a-z-]+(?: (?:{_QUOTED}|[^\s()]+))?)\)"
    r"|(?<=[Uu]se )the method '(?P<method>[\w-]+)'"
    rf"|(?<!\w){_QUOTED}"  # A piece of the user's file stays as it is, and so does a path.
    r"|(?<!\S)\S*(?:[/\\][^\W\d]|\.[a-z])\S*"
    r"|(?<![\w-])(?P<name>[a-z][a-z_]*)(?:(?P<equals>=)|(?![\w-]))"
)


def in_flags(message: object) -> str:
    """The message, with the flags of the command line in place of Python's arguments."""
    text = str(message)
    for python, plain in _ONLY_IN_PYTHON.items():
        text = text.replace(python, plain)
    return _PARTS.sub(_reworded, text)


def _reworded(part: re.Match[str]) -> str:
    if part["method"] and "--method" in offered:
        return f"--method {part['method']}"
    if not (name := part["name"]):
        return part["flag"] or part[0]
    flag = _OTHER_FLAGS.get(name, "--" + name.replace("_", "-"))
    is_compared = flag in offered and part.string.startswith((" >= ", " <= "), part.end())
    if not part["equals"] and not is_compared and name not in _ARGUMENTS:
        return name
    if flag in offered:
        return flag + " " * bool(part["equals"])
    return _ARGUMENTS.get(name, name) + " = " * bool(part["equals"])
