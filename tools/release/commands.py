"""Running the tools of a release."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def say(message: str) -> None:
    print(f"==> {message}\n", end="", file=sys.stderr, flush=True)  # whole, though threads share it


def run(*command: object, env: dict[str, str] | None = None) -> None:
    """Shows the command's output only if it fails."""
    words = list(map(str, command))
    done = subprocess.run(words, env=os.environ | (env or {}), capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}{done.stderr}error: this failed: {' '.join(words)}")
