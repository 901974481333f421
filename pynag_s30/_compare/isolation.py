"""Runs jobs on a library in another process, so that we outlive one that halts, crashes or hangs.

This file is also that process's program. The two exchange files, since the library may write
anything to its standard streams.
"""

import faulthandler
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from pynag_s30._compare.library import Absent, Library

Job = Callable[[Library], Any]

# Each costs a new process, and a library that ignores IFAIL on entry would have hundreds.
_MOST_MISHAPS = 3
_LEAST_WINDOWS_CRASH = 0xC0000000


class Mishap(NamedTuple):
    """In place of a job's result."""

    kind: str  # absent, unloadable, halted, crashed, hung or not run
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.kind} ({self.detail})" if self.detail else self.kind


class Attempt(NamedTuple):
    results: list[Any]  # of the first jobs; if the process ended early, the last is a Mishap
    output: str
    errors: str


@dataclass(frozen=True)
class Isolated:
    path: Path
    integer_bits: int
    timeout: float  # in seconds, for each job

    def run(self, jobs: Sequence[Job]) -> list[Any]:
        """A result or a Mishap for each job. It gives up after a few mishaps, or one hang."""
        results: list[Any] = []
        for _ in range(_MOST_MISHAPS):
            if len(results) < len(jobs) and not (results and results[-1].kind == "hung"):
                results += self.attempt(jobs[len(results) :]).results
        return results + [Mishap("not run")] * (len(jobs) - len(results))

    def attempt(self, jobs: Sequence[Job]) -> Attempt:
        with TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "jobs").write_bytes(pickle.dumps((self, jobs)))
            command = [sys.executable, __file__, name]
            done = subprocess.run(command, input="", capture_output=True, errors="replace")
            results = [pickle.loads(each.read_bytes()) for each in sorted(folder.glob("*.result"))]
            if len(results) < len(jobs):
                results.append(self._why_it_ended(done, folder))
        return Attempt(results, done.stdout, done.stderr)

    def _why_it_ended(self, done: subprocess.CompletedProcess[str], folder: Path) -> Mishap:
        status = done.returncode
        if any(each.stat().st_size for each in folder.glob("hung")):
            return Mishap("hung", f"for {self.timeout:g} s")
        for note in (*folder.glob("unloadable"), *folder.glob("crashed")):
            return Mishap(note.name, note.read_text("utf-8"))
        if status < 0 or status >= _LEAST_WINDOWS_CRASH:
            return Mishap("crashed", f"signal {-status}" if status < 0 else f"status {status:#x}")
        last_words = (done.stderr.strip() or done.stdout.strip()).splitlines()[-1:]
        return Mishap("halted", ": ".join([f"status {status}", *map(str.strip, last_words)]))


def serve(folder: Path) -> None:
    isolated, jobs = pickle.loads((folder / "jobs").read_bytes())
    with (folder / "hung").open("w") as hung:
        library = None
        for number, job in enumerate(jobs):
            faulthandler.dump_traceback_later(isolated.timeout, exit=True, file=hung)
            try:
                library = library or Library(isolated.path, isolated.integer_bits)
                result = job(library)
            except Absent:
                result = Mishap("absent")
            except OSError as error:  # on Windows, ctypes also raises this for a crash
                (folder / ("crashed" if library else "unloadable")).write_text(str(error), "utf-8")
                return
            (folder / f"{number:06}.result").write_bytes(pickle.dumps(result))


if __name__ == "__main__":
    from pynag_s30._compare import isolation  # so that a pickled Mishap names its true module

    isolation.serve(Path(sys.argv[1]))
