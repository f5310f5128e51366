"""Load the compiled kernels. The first time on a machine, that means compiling them."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

_MODULES = ("solver._hga.loop",)


def load_kernels(on_compile: Callable[[], None] = lambda: None) -> None:
    """`on_compile` is called once, before any kernel that is not cached is compiled. It may raise to back out."""
    from numba.core import event

    pending = [on_compile]

    class Watcher(event.Listener):
        def on_start(self, _: Any) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Watcher()):
        for module in _MODULES:
            import_module(module)


if __name__ == "__main__":
    load_kernels()
