"""The `fmt-desktop` command. Results go to standard output, all else to standard error."""

import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing

from fmt_desktop._cli.recorder import Recorder
from fmt_desktop._errors import UserError, note_crash


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack a name's letters
    # Nothing here multiplies large matrices, so numpy need not start threads for that when it is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from fmt_desktop._cli.arguments import parse_arguments

    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    try:
        # Imported late, so that --help answers at once and only the window loads Qt.
        if arguments.osrm:
            from fmt_desktop._planning.road_access import use_routing_service

            use_routing_service(arguments.osrm)
        if arguments.command is None:
            gc.disable()  # the window collects by itself; among its imports that would only take time
            from fmt_desktop._ui.application import run_window

            return run_window(arguments.file, arguments.log)
        _run_command(arguments, own_process=argv is None)
        sys.stdout.flush()
    except UserError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as with `| head`; Python would complain again on exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        print(note_crash(error), file=sys.stderr)
        return 1
    return 0


def _run_command(arguments: Namespace, own_process: bool) -> None:
    with ExitStack() as cleanup:
        if own_process:  # collecting among the imported objects, at exit above all, takes a fifth of a short run
            gc.set_threshold(100_000)
            cleanup.callback(gc.freeze)
        if arguments.command in ("solve", "plan", "simulate"):
            arguments.recorder = cleanup.enter_context(closing(Recorder(arguments.log)))
        from fmt_desktop._cli import commands

        getattr(commands, arguments.command)(arguments)
