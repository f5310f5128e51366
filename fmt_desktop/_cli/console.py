"""Messages, and Ctrl+C."""

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from fmt_desktop._errors import UserError
from solver._compiling import load_kernels


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def load_solver(*, shift: bool = False) -> None:
    what, how_long = ("the solver for shifts", "about a minute") if shift else ("the solver", "up to half a minute")
    load_kernels(lambda: tell(f"Compiling {what}. This happens once, and takes {how_long}."), shift=shift)


@contextmanager
def errors_of(path: Path) -> Iterator[None]:
    """For work on what was read from a file, which does not know the file's name."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{path}: {error}") from error


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Ctrl+C is the Stop button: it keeps what was found so far. A second one quits."""
    pressed = Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
