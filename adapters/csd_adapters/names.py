"""A vertex as the text that labels it in a table, an export or a picture."""

from typing import Any

import numpy as np

__all__ = ["vertex_name"]


def vertex_name(vertex: object) -> str:
    """Like ``str``, but NumPy's scalars inside a tuple do not show their type.

    >>> vertex_name((np.int64(1), (np.str_("a"), 2.5)))
    "(1, ('a', 2.5))"
    """
    return str(_built_in(vertex) if isinstance(vertex, tuple | frozenset) else vertex)


def _built_in(part: Any) -> Any:
    if type(part) in (tuple, frozenset):
        return type(part)(map(_built_in, part))
    if isinstance(part, tuple) and hasattr(part, "_make"):
        return part._make(map(_built_in, part))
    if isinstance(part, np.floating):  # item() would give a float32 more digits than it has.
        return float(str(part))
    return part.item() if isinstance(part, np.generic) else part
