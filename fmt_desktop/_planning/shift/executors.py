"""Where a sweep's shifts run: on this computer's cores, or on a Dask cluster."""

import asyncio
import logging
import multiprocessing
import os
import pickle
import re
import signal
import sqlite3
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, ProcessPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.metadata import version
from itertools import count
from multiprocessing.synchronize import Event
from threading import Lock, Thread
from typing import Any, NamedTuple

from fmt_desktop._errors import UserError
from fmt_desktop._paths import data_folder
from solver._compiling import cores, load_kernels

_CLUSTER_WAIT_S = _WORKERS_WAIT_S = 10.0
_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[\w:.%]+\]):(?P<port>[0-9]{1,5})")
_COMPILE_WAIT_S = 900
_dismissed: Event | None = None
_loading = Lock()


class ShiftExecutor(NamedTuple):
    submit: Callable[..., Future]
    share: Callable[[Any], Any] = lambda value: value
    """Gives what stands for a large value in many calls, so that it crosses the network only once."""


class _NotCompiled(Exception):
    pass


def load_kernels_in_turn() -> None:
    """For a worker. Of those on one computer, the first compiles the kernels and the others find them in the cache."""

    def back_out() -> None:
        raise _NotCompiled

    with _loading:
        try:
            load_kernels(back_out, shift=True)
        except _NotCompiled:
            with _turn_to_compile():
                load_kernels(shift=True)


@contextmanager
def _turn_to_compile() -> Iterator[None]:
    """SQLite's lock works on every system, and ends with its process. Where none can be had, compile without."""
    with ExitStack() as held:
        with suppress(OSError, sqlite3.Error):
            data_folder().mkdir(parents=True, exist_ok=True)
            lock = sqlite3.connect(data_folder() / "compiling.lock", _COMPILE_WAIT_S, isolation_level=None)
            held.enter_context(closing(lock)).execute("BEGIN EXCLUSIVE")
        yield


@contextmanager
def all_cores() -> Iterator[ShiftExecutor]:
    """Processes, since part of a shift is Python. On leaving, shifts under way are given up."""
    context = multiprocessing.get_context("spawn")  # a fork would copy the window's locked threads
    dismissed = context.Event()
    pool = ProcessPoolExecutor(cores(), context, _join_pool, (dismissed,))

    def submit(*call: Any) -> Future:
        with _interrupts_held():  # a process that starts now inherits that, so Ctrl+C cannot hit it in its imports
            return pool.submit(*call)

    try:
        yield ShiftExecutor(submit)
    except BrokenExecutor as error:
        raise UserError("A process of the sweep was ended from outside, perhaps for lack of memory.") from error
    finally:
        dismissed.set()
        pool.shutdown(cancel_futures=True)


def give_up_if_dismissed(_: float) -> None:
    if _dismissed is not None and _dismissed.is_set():
        raise InterruptedError


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _join_pool(dismissed: Event) -> None:
    global _dismissed
    _dismissed = dismissed
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends Ctrl+C to every process, but the parent decides
    Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


@contextmanager
def cluster(address: str) -> Iterator[ShiftExecutor]:
    """Its scheduler and workers need this version of the program."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise UserError(
            "A cluster needs Dask, which is not installed. Install FMT Desktop with its extra “cluster”:"
            " in its folder, uv sync --extra cluster, or pip install '.[cluster]'."
        ) from error
    if not (parts := _ADDRESS.fullmatch(address)) or not 0 < int(parts["port"]) < 65_536:
        raise UserError(f"“{address}” is not the address of a Dask scheduler, such as tcp://HOST:8786.")
    try:
        asyncio.run(asyncio.wait_for(_greet(address), _CLUSTER_WAIT_S))
    except Exception as error:  # some other server may answer with anything
        raise UserError(
            f"{address}: no Dask scheduler answers there. It prints its address when it starts; the port is often 8786."
        ) from error
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it would print a lost cluster as a traceback
    try:
        with Client(address, timeout=_CLUSTER_WAIT_S, set_as_default=False) as client:
            _require_workers(client, address)
            yield _executor_on(client)
    except KilledWorker as error:
        raise UserError(f"{address}: its workers keep dying on a shift, perhaps for lack of memory.") from error
    except (CancelledError, OSError) as error:
        raise UserError(f"{address}: the cluster was lost during the sweep.") from error


def _executor_on(client: Any) -> ShiftExecutor:
    from dask import annotate

    executor, turns = client.get_executor(pure=False), count(1)

    def submit(*call: Any) -> Future:
        with annotate(priority=-next(turns)):  # in another order, a stopped sweep might have finished no fleet
            return executor.submit(*call)

    # As the result of a task, what is shared is made again if the worker that holds it is lost.
    return ShiftExecutor(submit, lambda value: client.submit(pickle.loads, pickle.dumps(value), pure=False))


async def _greet(address: str) -> None:
    """A Client would wait for ever on a port that is open but silent, such as the dashboard's."""
    from distributed import Security, rpc

    async with rpc(address, connection_args=Security().get_connection_args("client")) as scheduler:
        await scheduler.ncores()


def _require_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, _WORKERS_WAIT_S)
    except TimeoutError as error:
        raise UserError(f"{address}: the cluster has no workers. Start some with: dask worker {address}") from error
    own = _version()
    found = client.run(_version, on_error="return")
    try:
        found["its scheduler"] = client.run_on_scheduler(_version)
    except ImportError:
        found["its scheduler"] = None
    if unlike := sorted(name for name, theirs in found.items() if theirs != own):
        raise UserError(f"{address}: this release of FMT Desktop, {own}, must be installed on {', '.join(unlike)}.")


def _version() -> str:
    return version("fmt-desktop")
