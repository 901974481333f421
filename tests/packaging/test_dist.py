"""What every file in dist/ must hold, and the git URL. Each system's own file runs them."""

import zipfile
from pathlib import Path

import pytest
from distributions import INTEGER_BITS, install, unpack, wheels
from helpers import ROOT, run
from libraries import from_package
from release import toolchains

pytestmark = pytest.mark.dist

SHARED_LICENCES = {"GPL-3.0.txt", "GCC-exception-3.1.txt", "NOTICE.txt"}
LICENCES = {
    toolchains.LINUX: SHARED_LICENCES | {"LGPL-2.1.txt", "libquadmath.txt"},
    toolchains.WINDOWS: SHARED_LICENCES | {"mingw-w64.txt"},
    toolchains.ARM_LINUX: SHARED_LICENCES,
}
SYSTEMS = [
    pytest.param(each, id=each.label, marks=[pytest.mark.release] * (each is toolchains.ARM_LINUX))
    for each in LICENCES
]


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_wheels_need_only_numpy_and_hold_the_licences(system):
    assert wheels(system)
    for path in wheels(system).values():
        wheel = zipfile.ZipFile(path)
        names = wheel.namelist()
        texts = [name for name in names if ".dist-info/licenses/" in name and name[-1] != "/"]
        assert {Path(name).name for name in texts} == LICENCES[system]
        metadata = wheel.read(next(name for name in names if name.endswith("METADATA"))).decode()
        needs = [line for line in metadata.splitlines() if line.startswith("Requires-Dist")]
        assert [each for each in needs if "extra ==" not in each] == [
            "Requires-Dist: numpy>=1.23.5"
        ]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("bits", INTEGER_BITS)
def test_the_archives_contents(system, bits, tmp_path):
    top = unpack(system, tmp_path)
    assert {path.name for path in (top / "licences").iterdir()} == LICENCES[system]
    assert (top / "examples/put_grid.f90").exists()
    wanted = "include/nag_s30/nag_library.f90", "share/nag_s30/octave/nag_s30_gateway.c"
    wanted += tuple(f"include/nag_s30/s30_books.{suffix}" for suffix in ("f90", "h", "mod"))
    wanted += ("include/nag_s30/beside_nag/s30_books.mod", "lib/cmake/nag_s30/nag_s30-config.cmake")
    assert list((top / f"int{bits}/lib").glob("*nag_s30_beside.*"))
    assert [name for name in wanted if not (top / f"int{bits}" / name).exists()] == []


@pytest.mark.release
def test_the_git_url(tmp_path):
    python = install(tmp_path, f"git+file://{ROOT}")
    assert from_package(tmp_path, python).run("legacy.f").stdout == " 20.2069 T\n"


def test_the_github_workflow():
    workflow = ROOT / ".github/workflows/ci.yml"
    assert run([toolchains.actionlint(), workflow]).stdout == ""
