"""Views, exports, solver plug-ins and the command line.

In every view and export, player 0 is the defender, whose strategies follow ``game.subgraphs()``.
The attackers count from 1, and their strategies follow ``game.vertices``.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from csd_adapters.conformance import check_conformance
    from csd_adapters.cross_checking import CrossCheck, MethodResult, cross_check
    from csd_adapters.exports.files import write_agg, write_nfg
    from csd_adapters.exports.latex import to_latex
    from csd_adapters.exports.libraries import (
        to_gambit,
        to_nashpy,
        to_openspiel,
        to_quantecon,
        to_sympy,
    )
    from csd_adapters.exports.tables import to_frame
    from csd_adapters.exports.vectors import Profile, from_vectors, to_vectors
    from csd_adapters.views import PolymatrixView, StackelbergView

__all__ = [
    "CrossCheck",
    "MethodResult",
    "PolymatrixView",
    "Profile",
    "StackelbergView",
    "check_conformance",
    "cross_check",
    "from_vectors",
    "to_frame",
    "to_gambit",
    "to_latex",
    "to_nashpy",
    "to_openspiel",
    "to_quantecon",
    "to_sympy",
    "to_vectors",
    "write_agg",
    "write_nfg",
]

_MODULES = (
    "views",
    "cross_checking",
    "exports.vectors",
    "exports.files",
    "exports.tables",
    "exports.latex",
    "exports.libraries",
    "conformance",
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # A type checker that saw it would accept any misspelt name.

    def __getattr__(name: str) -> object:
        """Import on first use, so that the command line starts without these modules."""
        if name in __all__:
            for path in _MODULES:
                module = import_module(f"{__name__}.{path}")
                if name in module.__all__:
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
