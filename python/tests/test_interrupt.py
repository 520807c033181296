"""Ctrl-C, as a terminal sends it: to the whole process group."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")

QUERY = """
prolog = hornbeam.Prolog()
prolog.consult_text("kept(1).")
try:
    next(prolog.query("writeln(started), repeat, fail"))
except KeyboardInterrupt:
    print(list(prolog.query("kept(X)")))
"""

SEARCH = """
search = hornbeam.solve("array[1..60] of var bool: b;", all_solutions=True)
next(search)
try:
    print("started")
    search.best()
except KeyboardInterrupt:
    search.close()
    print(search.status, search.best() is not None)
"""


@pytest.mark.parametrize(("script", "expected"), [(QUERY, "[{'X': 1}]\n"), (SEARCH, "satisfied True\n")])
def test_ctrl_c_interrupts(script: str, expected: str) -> None:
    # A job in the background starts with SIGINT ignored.
    start = "import hornbeam, signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    command = [sys.executable, "-u", "-c", start + script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as child:
        try:
            assert child.stdout is not None and child.stdout.readline() == "started\n"
            os.killpg(child.pid, signal.SIGINT)
            assert child.communicate(timeout=120)[0] == expected
        finally:
            child.kill()
