"""Load the compiled kernels. The first time on a machine, that means compiling them."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any

_SHIFT = (
    "solver._hga.shift.kernels.improvement",
    "solver._hga.shift.kernels.charging",
    "solver._hga.shift.kernels.repair",
)
_ONE_TRIP = (
    "solver._hga.trip.insertion",
    "solver._hga.trip.improvement",
    "solver._hga.trip.start",
    "solver._hga.trip.mutation",
    "solver._hga.trip.crossover",
    "solver._proof.separation",
    "solver._proof.pricing",
)
_PARTNER = (
    "import sys; sys.path.insert(0, sys.argv[1]); from solver._compiling.loading import _assist; _assist(sys.argv[2:])"
)


def load_kernels(on_compile: Callable[[], None] = lambda: None, *, shift: bool = False) -> None:
    """Those for one trip, or those for a `shift`.

    `on_compile` is called once, before any kernel that is not cached is compiled. It may raise to back out.
    """
    from numba.core import event

    pending, modules = [on_compile], _SHIFT if shift else _ONE_TRIP

    class Watcher(event.Listener):
        def on_start(self, _: Any) -> None:
            if pending:
                pending.pop()()
                _start_partner(cleanup, modules)

        def on_end(self, _: Any) -> None:
            pass

    with ExitStack() as cleanup, event.install_listener("numba:compile", Watcher()):
        for module in modules:
            import_module(module)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_partner(cleanup: ExitStack, modules: Sequence[str]) -> None:
    """A second process compiles from the other end of the list, and this one finds those kernels in the cache."""
    if cores() > 1 and not getattr(sys, "frozen", False):
        command = [sys.executable, "-P", "-c", _PARTNER, str(Path(__file__).parents[2]), *modules]
        quiet, no_console = subprocess.DEVNULL, getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with suppress(OSError):
            partner = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, creationflags=no_console
            )
            cleanup.enter_context(partner)
            cleanup.callback(partner.kill)


def _assist(modules: Sequence[str]) -> None:
    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    Thread(target=end_with_parent, daemon=True).start()
    for module in reversed(modules):
        import_module(module)
