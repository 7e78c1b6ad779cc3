"""Import the library that reads a kind of file."""

from types import ModuleType

from csd_games.errors import MissingDependencyError
from csd_games.io.document import Document
from csd_games.support.optional import require

__all__ = ["require_extra"]

PACKAGES = {"workbooks": "python-calamine", "epanet": "wntr six", "matpower": "matpowercaseframes"}


def require_extra(module: str, extra: str, document: Document) -> ModuleType:
    try:
        return require(module, package=PACKAGES[extra], purpose=f"Reading {document.name}")
    except MissingDependencyError as error:
        raise MissingDependencyError(f"{error} (the extra csd-games[{extra}])") from error.__cause__
