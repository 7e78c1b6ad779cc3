"""The ``csd-games`` command. Each subcommand is a function in the module of its topic."""

from csd_adapters.cli.app import main

__all__ = ["main"]
