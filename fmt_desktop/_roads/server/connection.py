"""HTTP requests to the one address that the dispatcher gave: no proxy, no redirect, and never a long wait."""

import http.client
import re
import socket
import ssl
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache
from threading import Thread
from urllib.parse import urlsplit

from fmt_desktop._errors import UserError
from fmt_desktop._files import MEGABYTE
from fmt_desktop._roads.routing.travel import ServiceError

TIMEOUT_S = 15.0
MAX_ANSWER_BYTES = 50 * MEGABYTE
_POLL_S = 0.03
_HEADERS = {"User-Agent": "FMT Desktop", "Accept": "application/json", "Connection": "close"}
_PASTED_REQUEST = re.compile(r"/(route|table|nearest)/v1(/.*)?$")


def clean_address(text: str) -> str:
    """Also from a bare host and port, or from a whole request pasted in. Raises UserError."""
    address = _PASTED_REQUEST.sub("", text.strip())
    address = address if "://" in address else f"http://{address}"
    if any(mark in address for mark in "@?#"):
        raise UserError("The address of the routing service cannot hold a password, a key or anything after “?”.")
    with suppress(ValueError):
        parts = urlsplit(address)
        is_plain = address.isprintable() and " " not in address and parts.path.isascii()
        if is_plain and parts.scheme in ("http", "https") and (parts.hostname or "").encode("idna") and parts.port != 0:
            return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/')}"
    raise UserError(f"“{text.strip()[:80]}” is not the address of a routing service, such as http://localhost:5000.")


def failure(address: str, what: str) -> ServiceError:
    return ServiceError(f"The routing service at {address} {what}.")


def get(address: str, path: str, checkpoint: Callable[[], None]) -> tuple[int, bytes]:
    """The status and the body. A look-up of the host cannot be interrupted, so another thread does the waiting."""
    checkpoint()
    exchange = _Exchange(address, path)
    deadline = time.monotonic() + TIMEOUT_S
    try:
        while not wait([exchange.answer], _POLL_S).done:
            checkpoint()
            if time.monotonic() > deadline:
                raise TimeoutError
        status, body = exchange.answer.result()
    except TimeoutError as error:
        raise failure(address, f"did not answer within {TIMEOUT_S:g} seconds") from error
    except ssl.SSLCertVerificationError as error:
        raise failure(address, f"has a certificate that is not trusted: {error.verify_message.rstrip('.')}") from error
    except ssl.SSLError as error:
        raise failure(address, "made no secure connection. Its address may begin with http://") from error
    except socket.gaierror as error:
        raise failure(address, "cannot be reached: no computer of that name was found") from error
    except (http.client.HTTPException, ConnectionResetError) as error:
        raise failure(address, "broke off, or is not a web server") from error
    except OSError as error:
        raise failure(address, f"cannot be reached: {error.strerror or error}") from error
    finally:
        exchange.end()
    if len(body) > MAX_ANSWER_BYTES:
        raise failure(address, f"sent more than the limit of {MAX_ANSWER_BYTES // MEGABYTE} MB")
    return status, body


class _Exchange:
    def __init__(self, address: str, path: str) -> None:
        self.answer: Future[tuple[int, bytes]] = Future()
        self._socket: socket.socket | None = None
        self._has_ended = False
        self._thread = Thread(target=self._run, args=(address, path), name="routing service", daemon=True)
        self._thread.start()

    def end(self) -> None:
        self._has_ended = True
        if self._socket is not None:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        self._thread.join(0.2)

    def _run(self, address: str, path: str) -> None:
        try:
            self.answer.set_result(self._ask(address, path))
        except Exception as error:
            self.answer.set_exception(error)

    def _ask(self, address: str, path: str) -> tuple[int, bytes]:
        parts = urlsplit(address)
        if parts.scheme == "https":
            line: http.client.HTTPConnection = http.client.HTTPSConnection(parts.netloc, context=_trust())
        else:
            line = http.client.HTTPConnection(parts.netloc)
        line.timeout = TIMEOUT_S
        try:
            line.connect()
            self._socket = line.sock
            if self._has_ended:
                raise TimeoutError
            line.request("GET", parts.path + path, headers=_HEADERS)
            with line.getresponse() as response:
                return response.status, response.read(MAX_ANSWER_BYTES + 1)
        finally:
            line.close()


@cache
def _trust() -> ssl.SSLContext:
    return ssl.create_default_context()
