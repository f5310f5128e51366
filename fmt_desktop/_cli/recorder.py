"""Logs a run from a second process, which loads the database libraries while this one loads the solver.

They take over half a second to import, and a thread would hold Python's lock against the search for as long.
"""

import gc
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from fmt_desktop._errors import UserError

if TYPE_CHECKING:
    from fmt_desktop._results import Run
    from fmt_desktop._scenario.matrix import MatrixInstance

_SERVE = "import sys; sys.path.insert(0, sys.argv[1]); from fmt_desktop._cli.recorder import _serve; _serve()"


class Recorder:
    def __init__(self, log: Path) -> None:
        self._log = log
        self._process: subprocess.Popen[bytes] | None = None
        if "sqlalchemy" not in sys.modules and (os.cpu_count() or 1) > 1 and not getattr(sys, "frozen", False):
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _SERVE, str(Path(__file__).parents[2]), str(log)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl+C stops the search, and the run is still logged
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )

    def record(self, run: "Run", source: "bytes | MatrixInstance") -> int:
        """Returns the run's number. A scenario is given as the bytes of its file."""
        if self._process is not None:
            answer, _ = self._process.communicate(pickle.dumps((run, source)))
            if answer:
                outcome = pickle.loads(answer)
                if isinstance(outcome, UserError):
                    raise outcome
                return _told(*outcome)
        return _told(*_record(self._log, run, source))  # if the other process failed, this shows why

    def close(self) -> None:
        if self._process is not None:
            with self._process:
                self._process.kill()


def _told(run_id: int, warnings: list[str]) -> int:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return run_id


def _record(log: Path, run: "Run", source: "bytes | MatrixInstance") -> tuple[int, list[str]]:
    from fmt_desktop._history.log import Log
    from fmt_desktop._scenario import file

    warnings: list[str] = []
    logged = file.from_bytes(source, run.scenario_name).scenario if isinstance(source, bytes) else source
    return Log(log, warnings.append).record(run, logged), warnings


def _serve() -> None:
    gc.disable()
    log = Path(sys.argv[2])
    import_module("fmt_desktop._history.log")
    if not log.exists():
        import_module("alembic.command")
    outcome: tuple[int, list[str]] | UserError
    try:
        outcome = _record(log, *pickle.load(sys.stdin.buffer))
    except UserError as error:
        outcome = error
    sys.stdout.buffer.write(pickle.dumps(outcome))
    sys.stdout.buffer.flush()
    os._exit(0)  # the other process is waiting, and all is closed
