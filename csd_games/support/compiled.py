"""Compile a module of kernels with numba, on first use.

A kernel is a plain function over arrays. As it stands it serves small inputs, without the cost
of importing numba, and integers of any width, in object arrays. ``compiled(module)`` is its fast
twin. numba checks a cached kernel against its own file only, so kernels call no other module's.
"""

from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

__all__ = ["compiled", "numba_is_loaded"]

Module = TypeVar("Module", bound=ModuleType)

_twins: dict[ModuleType, ModuleType] = {}


def compiled(kernels: Module) -> Module:
    """A copy of the module in which every function is compiled and calls compiled functions."""
    if kernels not in _twins:
        _twins[kernels] = _twin(kernels)
    return cast(Module, _twins[kernels])


def numba_is_loaded() -> bool:
    """Whether this process has already paid for starting numba."""
    return bool(_twins)


def _twin(kernels: ModuleType) -> ModuleType:
    twin = ModuleType(kernels.__name__)
    namespace = vars(twin)
    namespace.update(vars(kernels))
    for name, value in vars(kernels).items():
        if isinstance(value, FunctionType) and value.__module__ == kernels.__name__:
            namespace[name] = _jit(FunctionType(value.__code__, namespace, name))
    return twin


def _jit(function: FunctionType) -> Any:
    import numba

    # Only kernels call a private kernel. Inlining it saves counting references to its arrays,
    # and leaving out the wrappers that nobody calls saves compile time.
    private = function.__name__.startswith("_")
    options: dict[str, Any] = {
        "nogil": True,
        "forceinline": private,
        "no_cpython_wrapper": private,
        "no_cfunc_wrapper": True,
    }
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return numba.njit(**options)(function)
