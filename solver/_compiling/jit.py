"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from numba import njit, types
from numba.core.caching import FunctionCache

from solver._compiling.linking import KernelCompiler, PartCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without reference counts, which would dominate their time.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_PART = {"no_cpython_wrapper": True, "pipeline_class": PartCompiler, **_OPTIONS}


@cache
def _source_stamp(package: str) -> str:
    """Covers all that a kernel of `package` can be compiled from."""
    sources = sorted((f for f in files(package).iterdir() if f.name.endswith(".py")), key=lambda f: f.name)
    sources += [files("solver._compiling") / name for name in ("jit.py", "linking.py", "reference.py")]
    sources += [files("solver._hga") / "chance.py"]
    sources += [files("solver._hga.trip") / "layout.py"] * (package == "solver._proof")
    return f"{zlib.crc32(b''.join(source.read_bytes() for source in sources)):08x}"


class _QuickCache(FunctionCache):
    """A cache that cannot be read or written costs a compilation, and nothing more."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it can compile, scipy.linalg included: most of the time of a warm start.
        with suppress(OSError):
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def kernel(*argument_types: Any) -> Callable[[Function], Function]:
    """For a function that Python calls: compiled on import, or loaded from the cache."""

    def compile_now(function: Function) -> Function:
        # numba notices edits to a kernel's own file only. The name keys the cache, so stamp it with them all.
        function.__qualname__ += f"_{_source_stamp(function.__module__.rpartition('.')[0])}"
        dispatcher = njit(pipeline_class=KernelCompiler, **_OPTIONS)(function)
        with suppress(RuntimeError):  # nowhere to keep a cache
            dispatcher._cache = _QuickCache(function)
        dispatcher.compile(argument_types)
        dispatcher.disable_compile()
        return dispatcher

    return compile_now


def helper(function: Function) -> Function:
    """For a function that only kernels call."""
    return _compiled_once(njit(**_PART)(function))


def inlined(function: Function) -> Function:
    """For a helper in the innermost loops, where passing the arrays would cost as much as its work."""
    return _compiled_once(njit(forceinline=True, **_PART)(function))


def _compiled_once(dispatcher: Any) -> Any:
    """numba would compile a helper anew for each constant that it is called with."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, keywords: template(
        tuple(map(types.unliteral, arguments)), keywords
    )
    return dispatcher
