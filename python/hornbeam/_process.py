"""The child process that does the work: `hornbeam --pipe`, which takes requests and gives events."""

import contextlib
import functools
import importlib.metadata
import json
import os
import queue
import subprocess
import sys
import sysconfig
import threading
import time
import weakref
from pathlib import Path
from typing import IO

from ._errors import Error, Event

# A goal that has not answered an interrupt by then is ended with its process.
PATIENCE_SECONDS = 5


@functools.cache
def command() -> Path:
    """The binary of this very installation, as one on the path may be of another version."""
    name = "hornbeam.exe" if os.name == "nt" else "hornbeam"
    places = [Path(sysconfig.get_path("scripts"), name)]
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        places[:0] = [Path(file.locate()) for file in importlib.metadata.files("hornbeam") or [] if file.name == name]
    # `pip install --target` puts it beside the package, and records another place.
    places.insert(0, Path(__file__).parent.parent / "bin" / name)
    for place in places:
        if place.is_file():
            return place
    raise Error("the command `hornbeam` is missing from this installation; install the package again")


class _Mail:
    """Reads on a thread, so that Ctrl-C never falls in the middle of a line, and is noticed on Windows too."""

    def __init__(self, stream: IO[bytes]) -> None:
        # Bounded, so that a search waits for a slow reader.
        self.lines: queue.Queue[bytes] = queue.Queue(64)
        self.replies = 0
        self.is_closed = False
        self.thread = threading.Thread(target=self._read, args=[stream], daemon=True)
        self.thread.start()

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                while not self.is_closed and line.endswith(b"\n"):
                    with contextlib.suppress(queue.Full):
                        self.lines.put(line, timeout=0.1)
                        break
                self.replies += line.endswith(b'"last":true}\n')


def _end(child: subprocess.Popen[bytes], mail: _Mail) -> None:
    mail.is_closed = True
    child.kill()
    child.wait()
    for stream in (child.stdin, child.stderr):
        with contextlib.suppress(OSError):
            assert stream is not None
            stream.close()


class Process:
    def __init__(self) -> None:
        pipe = subprocess.PIPE
        # Ctrl-C at a terminal is to reach only Python, which knows what it is meant for.
        self._child = subprocess.Popen(
            [command(), "--pipe"],
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            start_new_session=os.name != "nt",
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._child.stdout is not None
        self._mail = _Mail(self._child.stdout)
        self._requests = 0
        self.close = weakref.finalize(self, _end, self._child, self._mail)

    def _write(self, line: bytes) -> None:
        assert self._child.stdin is not None
        # A child that has died is noticed by the reader, which can say why.
        with contextlib.suppress(OSError):
            self._child.stdin.write(line + b"\n")
            self._child.stdin.flush()

    def send(self, request: Event) -> None:
        if not self.close.alive:
            raise Error("Hornbeam's process has been closed")
        line = json.dumps(request, ensure_ascii=False, allow_nan=False).encode()
        self._requests += 1
        self._write(line)

    def receive(self) -> Event:
        """The next event that is not output. Output goes to Python's streams, which a notebook shows."""
        while True:
            is_alive = self._mail.thread.is_alive()
            try:
                event: Event = json.loads(self._mail.lines.get(timeout=0.1))
            except queue.Empty:
                if is_alive:
                    continue
                assert self._child.stderr is not None
                reason = self._child.stderr.read().decode(errors="replace").strip() if self.close.alive else ""
                self.close()
                raise Error(f"Hornbeam's process has ended with status {self._child.returncode}. {reason}") from None
            if event["type"] != "output":
                return event
            (sys.stdout if event["stream"] == "output" else sys.stderr).write(event["text"])

    def ask(self, request: Event) -> list[Event]:
        """The errors and warnings of a request, and then its reply. After Ctrl-C, the process is ready for the next."""
        events = []
        try:
            self.send(request)
            while "last" not in (event := self.receive()):
                events += [event] if "message" in event else []
        except BaseException:
            self._interrupt()
            raise
        return [*events, event]

    def _interrupt(self) -> None:
        deadline, is_ready = time.monotonic() + PATIENCE_SECONDS, False
        try:
            while not is_ready and self.close.alive and time.monotonic() < deadline:
                is_ready = self._mail.replies == self._requests
                if not is_ready:
                    self._write(b"interrupt")
                with contextlib.suppress(queue.Empty):
                    while time.monotonic() < deadline:
                        self._mail.lines.get(timeout=0.02)
        finally:
            if not is_ready:
                self.close()
