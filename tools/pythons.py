"""List one interpreter of each supported version of Python that is at hand."""

import os
import re
import subprocess
from pathlib import Path

PROJECT = (Path(__file__).parents[1] / "pyproject.toml").read_text()
OLDEST_PYTHON = int(re.search(r'requires-python = ">=3\.(\d+)"', PROJECT)[1])
_CAN_BUILD = """import ensurepip, os, sysconfig
assert os.path.exists(sysconfig.get_path("include") + "/Python.h")"""


def interpreters() -> dict[int, Path]:
    """The working interpreters on the PATH or under pyenv, by minor version."""
    pyenv = Path(os.environ.get("PYENV_ROOT", "~/.pyenv")).expanduser()
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    return {
        minor: path
        for minor in range(OLDEST_PYTHON, 20)
        for path in (folder / f"python3.{minor}" for folder in folders)
        if path.exists()
        and not subprocess.run([path, "-c", _CAN_BUILD], capture_output=True).returncode
    }


if __name__ == "__main__":
    print(*interpreters().values(), sep="\n")
