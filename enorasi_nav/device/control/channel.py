"""The control socket, from both ends: one line of JSON goes each way."""

import json
import logging
import os
import socket
import stat
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from enorasi_nav.device.config import Config
from enorasi_nav.device.inbox import Inbox
from enorasi_nav.errors import EnorasiError, InputError
from enorasi_nav.frozen import frozen

SOCKET_NAME = "control.sock"
_OWNER_AND_GROUP = 0o660
_MAX_REQUEST_BYTES = 16_384
_MAX_ANSWER_BYTES = 1 << 20
_MAX_CLIENTS = 16
# Long enough for the slowest board to plan a tour before it answers.
_ANSWER_TIMEOUT_S = 30.0

_log = logging.getLogger(__name__)


class NotRunningError(InputError):
    """No service answers."""


def socket_paths(config: Config) -> list[Path]:
    """Where the service tries to listen, in order. The last serves when the disk is read-only."""
    paths = [config.state_dir / SOCKET_NAME, spare_socket_path(config)]
    return [config.socket, *paths] if config.socket else paths


def spare_socket_path(config: Config) -> Path:
    name = f"enorasi-nav-{os.getuid()}-{zlib.crc32(os.fsencode(config.state_dir.resolve())):08x}"
    folder = os.environ.get("XDG_RUNTIME_DIR") or os.environ.get("TMPDIR") or "/tmp"
    return Path(folder, f"{name}.sock")


@frozen
class CtlRequest:
    words: list[str]
    client: socket.socket

    def answer(self, **fields: object) -> None:
        with self.client, suppress(OSError):
            self.client.sendall(json.dumps(fields).encode() + b"\n")


class ControlServer:
    """Posts a `CtlRequest` for each line. It never waits for a client."""

    def __init__(self, inbox: Inbox, paths: Sequence[Path]) -> None:
        self._inbox = inbox
        self._clients: dict[socket.socket, bytes] = {}
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM | socket.SOCK_NONBLOCK)
        self.path = next((path for path in paths if self._bind(path)), None)
        if self.path:
            self._listener.listen()
            inbox.watch(self._listener, self._accept)

    def close(self) -> None:
        for client in list(self._clients):
            self._release(client).close()
        if self.path:
            self._inbox.forget(self._listener)
            with suppress(OSError):
                self.path.unlink()
        self._listener.close()

    def _bind(self, path: Path) -> bool:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_socket() and not is_served(path):
                path.unlink()
            with _address(path) as address:
                self._listener.bind(address)
            # Nobody can connect before listen(), so the mode is right from the first.
            path.chmod(_OWNER_AND_GROUP)
        except OSError as error:
            _log.warning("Cannot listen for ctl at %s: %s.", path, error.strerror)
            return False
        return True

    def _accept(self) -> tuple[()]:
        with suppress(OSError):
            client, _ = self._listener.accept()
            client.setblocking(False)
            if len(self._clients) == _MAX_CLIENTS:
                self._release(next(iter(self._clients))).close()
            self._clients[client] = b""
            self._inbox.watch(client, partial(self._read, client))
        return ()

    def _read(self, client: socket.socket) -> list[CtlRequest]:
        try:
            more = client.recv(_MAX_REQUEST_BYTES)
        except OSError:
            more = b""
        line = self._clients[client] = self._clients[client] + more
        if more and b"\n" not in line and len(line) < _MAX_REQUEST_BYTES:
            return []
        request = CtlRequest(_words(line), self._release(client))
        if request.words:
            return [request]
        request.answer(error='Send one line such as {"action": "where"}.', exit_code=2)
        return []

    def _release(self, client: socket.socket) -> socket.socket:
        self._inbox.forget(client)
        del self._clients[client]
        return client


def _words(line: bytes) -> list[str]:
    with suppress(ValueError, RecursionError):
        match json.loads(line):
            case {"action": str(action), **rest}:
                arguments = rest.get("arguments", [])
                if isinstance(arguments, list) and all(isinstance(each, str) for each in arguments):
                    return [action, *arguments]
    return []


def ask_service(paths: Sequence[Path], words: Sequence[str]) -> dict[str, Any]:
    """Send a request to the first of these sockets that is served, and return the answer."""
    line = json.dumps({"action": words[0], "arguments": list(words[1:])}).encode() + b"\n"
    if len(line) > _MAX_REQUEST_BYTES:
        raise InputError(f"The request is longer than the limit of {_MAX_REQUEST_BYTES} bytes.")
    for path in paths:
        try:
            if _is_planted(path):
                continue
            with _connection(path) as link, link.makefile("rb") as stream:
                link.sendall(line)
                answer = json.loads(stream.readline(_MAX_ANSWER_BYTES))
        except (FileNotFoundError, NotADirectoryError, ConnectionRefusedError):
            continue
        except PermissionError:
            raise InputError(f"Only the service's own group may use {path}.") from None
        except (OSError, ValueError):
            answer = None
        if not isinstance(answer, dict):
            raise EnorasiError(f"The service at {path} did not answer.")
        return answer
    raise NotRunningError(
        f"The service is not running: nothing listens at {paths[0]}."
        " Start it, or name its config with --config or its socket with --socket."
    )


def _is_planted(path: Path) -> bool:
    """In a folder such as /tmp, anyone could have made a socket under the spare name."""
    shared = path.parent.stat().st_mode & stat.S_ISVTX
    return bool(shared) and path.match("enorasi-nav-*-*") and path.lstat().st_uid != os.getuid()


def is_served(path: Path) -> bool:
    try:
        with _connection(path):
            return True
    except ConnectionRefusedError:
        return False


@contextmanager
def _connection(path: Path) -> Iterator[socket.socket]:
    with socket.socket(socket.AF_UNIX) as link:
        link.settimeout(_ANSWER_TIMEOUT_S)
        with _address(path) as address:
            link.connect(address)
        yield link


@contextmanager
def _address(path: Path) -> Iterator[str]:
    """A socket's address holds only 107 bytes, so a deep folder is named by its descriptor."""
    if len(os.fsencode(path)) <= 107:
        yield str(path)
        return
    folder = os.open(path.parent, os.O_PATH)
    try:
        yield f"/proc/self/fd/{folder}/{path.name}"
    finally:
        os.close(folder)
