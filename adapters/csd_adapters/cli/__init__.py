"""The ``csd-games`` command. Each subcommand is a function in the module of its topic."""

import sys
from collections.abc import Sequence

__all__ = ["main"]

_INTERRUPTED = 130  # The usual exit status after Ctrl-C.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``csd-games`` with these arguments, or those of the process. Returns the exit status."""
    try:
        from csd_adapters.cli.app import run  # This takes a second, in which Ctrl-C may come.
    except (KeyboardInterrupt, ImportError) as stop:
        # A compiled library reports an interrupted import as a failed one.
        if not any(isinstance(each, KeyboardInterrupt) for each in (stop, stop.__context__)):
            raise
        print("Interrupted while starting. Nothing was saved.", file=sys.stderr)
        return _INTERRUPTED
    return run(arguments)
