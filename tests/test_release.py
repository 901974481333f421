"""The files in dist/ and the git URL, installed outside the checkout."""

import re
import sys
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT, run, run_python
from libraries import from_package
from pythons import OLDEST_PYTHON, PROJECT, interpreters

pytestmark = pytest.mark.release

OLDEST_NUMPY = re.search(r'dependencies = \["numpy>=([\d.]+)"', PROJECT)[1]
QUICK_TESTS = ("published", "properties", "errors", "out", "determinism", "book", "implied")


def install(folder, *requirements, python="python"):
    run([python, "-m", "venv", folder / "venv"])
    python = folder / "venv/bin/python"
    run([python, "-m", "pip", "install", *requirements], cwd=folder)
    code = "import pynag_s30; print(pynag_s30.s30aaf('C', 58, 55, 0.7, 0.3, 0.1, 0).round(4))"
    assert run_python(code, [python]).stdout == "[[5.9198]]\n"
    return python


def built(pattern):
    (path,) = (ROOT / "dist").glob(pattern)
    return path


def test_the_wheel_brings_its_own_runtimes(tmp_path):
    python = install(tmp_path, built(f"*cp3{sys.version_info.minor}-*manylinux*.whl"))
    maps = run_python("import pynag_s30; print(open('/proc/self/maps').read())", [python]).stdout
    runtimes = set(re.findall(r"\S*lib(?:gfortran|gomp|quadmath)\S*", maps))
    assert any("libgomp" in path for path in runtimes)
    assert all(path.startswith(str(tmp_path)) for path in runtimes)

    library = from_package(tmp_path, python)
    assert library.run("contract.c").stdout.startswith("0.7834")
    # A Fortran caller brings runtimes too, and must share its units and threads with us.
    library.run("error_unit.f90")
    assert "ABNORMAL EXIT" in (tmp_path / "errors.log").read_text()
    assert "inside 3 1 3 1 3 1" in library.run("parallel.f90", "-fopenmp").stdout


def test_each_python_has_a_wheel_with_the_runtimes_licences():
    for minor in interpreters():
        names = zipfile.ZipFile(built(f"*cp3{minor}-*.whl")).namelist()
        licences = {Path(name).name for name in names if ".dist-info/licenses/" in name}
        assert {"GPL-3.0.txt", "GCC-exception-3.1.txt", "LGPL-2.1.txt"} <= licences


def test_the_git_url(tmp_path):
    python = install(tmp_path, f"git+file://{ROOT}")
    assert from_package(tmp_path, python).run("legacy.f").stdout == " 20.2069 T\n"


@pytest.mark.parametrize("age", ["oldest", "newest"])
def test_the_sdist_passes_the_tests(tmp_path, age):
    """Each wheel is built from the sdist."""
    found = interpreters()
    minor = OLDEST_PYTHON if age == "oldest" else max(found)
    if minor not in found:
        pytest.skip(f"no Python 3.{minor} was found")
    numpy = f"numpy=={OLDEST_NUMPY}" if age == "oldest" else "numpy"
    requirements = built(f"*cp3{minor}-*.whl"), numpy, "pytest", "sympy", "python-flint"
    python = install(tmp_path, *requirements, python=found[minor])
    files = [f"tests/test_{name}.py" for name in QUICK_TESTS]
    run([python.with_name("pytest"), "-q", "-p", "no:cacheprovider", *files], cwd=ROOT)
