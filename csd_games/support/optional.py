"""Import optional libraries on first use."""

from importlib import import_module
from types import ModuleType

from csd_games.errors import MissingDependencyError

__all__ = ["require"]


def require(module: str, *, package: str, purpose: str) -> ModuleType:
    """Import a module, or raise an error with the command that installs its package."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingDependencyError(
            f"{purpose} needs {package}, which cannot be imported ({error}). "
            f"Install it with: python -m pip install {package}"
        ) from error
