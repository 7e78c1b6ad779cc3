"""Compile a module of kernels with numba, on first use.

A kernel is a plain function over arrays. As it stands it serves small inputs, without the cost
of importing numba, and integers of any width, in object arrays. ``compiled(module)`` is its fast
twin. Kernels call only one another, and those that they import by name from another such module.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import RLock
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

__all__ = ["compiled", "numba_is_loaded", "on_compile"]

Module = TypeVar("Module", bound=ModuleType)

_lock = RLock()
_twins: dict[ModuleType, ModuleType] = {}
_waiting: dict[object, Callable[[], object]] = {}


def compiled(kernels: Module) -> Module:
    """A copy of the module in which every function is compiled and calls compiled functions."""
    with _lock:
        if kernels not in _twins:
            with suppress(ImportError, AttributeError):  # Then compiling goes unannounced.
                _start_numba()
            _twins[kernels] = _twin(kernels)
    return cast(Module, _twins[kernels])


def numba_is_loaded() -> bool:
    """Whether this process has already paid for starting numba."""
    return bool(_twins)


@contextmanager
def on_compile(callback: Callable[[], object]) -> Iterator[None]:
    """Call back once if numba starts to compile in this block. Loading its cache does not count."""
    ticket = object()
    _waiting[ticket] = callback
    try:
        yield
    finally:
        _waiting.pop(ticket, None)


@cache
def _start_numba() -> None:
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, event: object) -> None:
            for ticket in list(_waiting):
                if callback := _waiting.pop(ticket, None):
                    callback()

        def on_end(self, event: object) -> None:
            pass

    event.register("numba:compile", Announcer())


def _twin(kernels: ModuleType) -> ModuleType:
    twin, origin = ModuleType(kernels.__name__), None
    imported = {
        name: sys.modules[home]
        for name, value in vars(kernels).items()
        if isinstance(value, FunctionType)
        and (home := value.__module__).endswith("_kernels")
        and home != kernels.__name__
    }
    with suppress(Exception):  # The cache builds on numba's internals, which may have changed.
        from csd_games.support.kernel_cache import fingerprint

        origin = "".join(map(fingerprint, dict.fromkeys([kernels, *imported.values()])))
    namespace = vars(twin)
    namespace.update(vars(kernels))
    namespace.update({name: getattr(compiled(home), name) for name, home in imported.items()})
    for name, value in vars(kernels).items():
        if isinstance(value, FunctionType) and value.__module__ == kernels.__name__:
            function = FunctionType(value.__code__, namespace, name, value.__defaults__)
            namespace[name] = _jit(function, origin)
    return twin


def _jit(function: FunctionType, origin: str | None) -> Any:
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
    kernel = numba.njit(**options)(function)
    if origin is not None:
        with suppress(Exception):  # So too if no folder is writable: each process compiles.
            from csd_games.support.kernel_cache import KernelCache

            kernel._cache = KernelCache(function, (origin, options))
    return kernel
