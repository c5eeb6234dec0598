"""Serving the board on loopback, until Ctrl-C."""

import os
import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from cpmelt.board.app import board_app
from cpmelt.board.desk import Desk
from cpmelt.files.source import os_cause
from cpmelt.options.option import whole_option
from heuristics.problem import InputError

LOOPBACK = "127.0.0.1"
_GRACE_SECONDS = 3


class Server:
    """Its `address` has the token in it. It listens from the start, and answers while it `run`s."""

    def __init__(self, folder: Path, port: int = 0, on: date | None = None) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: this is a file; the board needs a folder")
        try:
            self._socket = socket.create_server((LOOPBACK, whole_option("port", port, 0, 65_535)))
        except OSError as error:
            raise InputError(f"port {port} cannot be used: {os_cause(error)}") from None
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address, self.desk = f"http://{LOOPBACK}:{port}/{token}/", Desk(folder, on)
        settings = uvicorn.Config(
            board_app(self.desk, token, port),
            log_level="warning",
            access_log=False,  # its lines would hold the token
            server_header=False,
            proxy_headers=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        self._server = uvicorn.Server(settings)

    def run(self) -> None:
        with self._socket, self.desk:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def serve(folder: Path, port: int, *, opens_browser: bool, on: date | None = None) -> None:
    server = Server(folder, port, on)
    print(f"The board is at {server.address}", flush=True)
    print("Leave this window open while you plan. Ctrl-C closes the board.", flush=True)
    with TemporaryDirectory() as private, suppress(KeyboardInterrupt):
        if opens_browser:
            _open_through_a_file(Path(private) / "board.html", server.address)
        server.run()


def _open_through_a_file(path: Path, address: str) -> None:
    """On a command line, the token could be read by every user of the PC."""
    path.write_text(f'<!DOCTYPE html><meta http-equiv="refresh" content="0;url={address}">')
    os.chmod(path, 0o600)
    threading.Thread(target=webbrowser.open, args=(path.as_uri(),), daemon=True).start()
