"""pynag-s30-compare. No test has NAG's own library."""

import json
import sysconfig
from pathlib import Path

import pytest
from cases import CONFLICTS, IFAILS, STEMS
from comparisons import assert_finds_what_was_planted, build_stand_in
from helpers import run

import pynag_s30

COMPARE = [Path(sysconfig.get_path("scripts")) / "pynag-s30-compare"]


@pytest.fixture(scope="module")
def stand_ins(package):
    ours = package.lib_dir / "libnag_s30.so"
    return {bits: build_stand_in(package.folder / f"nag{bits}.so", ours, bits) for bits in (32, 64)}


@pytest.fixture(scope="module")
def with_ourselves(package):
    return json.loads(run([*COMPARE, package.lib_dir / "libnag_s30.so", "--json"]).stdout)


def test_we_agree_with_ourselves_in_every_routine_and_point(with_ourselves):
    routines = with_ourselves["routines"]
    assert {name: each["verdict"] for name, each in routines.items()} == dict.fromkeys(
        STEMS, "agrees"
    )
    assert all(each["agrees"] for each in with_ourselves["unverified"])
    for each in routines.values():
        assert each["outputs"]["ifail"]["ours"] == 0
        assert {output["difference"] for output in each["outputs"].values()} == {0}


@pytest.mark.parametrize("name", IFAILS)
def test_every_constraint_is_broken(with_ourselves, name):
    found = {each["ours"] for each in with_ourselves["routines"][name]["constraints"]}
    is_free = {"b", *("rq" if name == "s30ndf" else "")}
    expected = {ifail for argument, ifail in IFAILS[name].items() if argument not in is_free}
    assert found >= expected | {ifail for *_, ifail in CONFLICTS.get(name, [])}


@pytest.mark.parametrize("bits", [32, 64])
def test_planted_differences(stand_ins, bits):
    report = assert_finds_what_was_planted(COMPARE, stand_ins[bits], bits)
    worst = report["routines"]["s30abf"]["outputs"]["gamma"]
    assert pynag_s30.s30abf(**worst["inputs"]).gamma.item() == worst["ours"]


def test_the_text_marks_what_disagrees(stand_ins):
    done = run([*COMPARE, stand_ins[32], "--only", "S30ABF", "--only", "s30ccf"], check=False)
    marked = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("!")]
    assert marked == ["GAMMA", "VOMMA", "It", "7"]
    assert "differs: S30ABF\nhalted: S30CCF\nNot all agree." in done.stdout


@pytest.mark.parametrize(
    ("only", "status"),
    [("s30aaf", 0), ("s30faf", 1), ("s30qcf", 1)],
    ids=["agrees", "only a point differs", "absent"],
)
def test_the_exit_status(stand_ins, only, status):
    done = run([*COMPARE, stand_ins[64], f"--only={only}", "--integers=64"], check=False)
    assert done.returncode == status


def test_a_wider_tolerance(stand_ins):
    command = [*COMPARE, stand_ins[32], "--only=s30abf", "--tolerance=1e-5", "--json"]
    outputs = json.loads(run(command, check=False).stdout)["routines"]["s30abf"]["outputs"]
    assert [name for name, each in outputs.items() if not each["agrees"]] == ["vomma"]


def test_what_cannot_be_compared(stand_ins, tmp_path):
    (tmp_path / "libnag.a").write_text("!<arch>\n")
    for arguments, message in [
        ([tmp_path / "none.so"], "none.so does not exist"),
        ([tmp_path], "is a folder"),
        ([tmp_path / "libnag.a"], "It must be a shared library"),
        ([pynag_s30._core.__file__], "has no S30 routine"),
        ([stand_ins[32], "--integers=64"], "has 32-bit integers, and not 64-bit ones"),
        ([stand_ins[64], "--integers=32"], "has 64-bit integers, and not 32-bit ones"),
        ([stand_ins[32], "--timeout=0"], "must be above 0"),
    ]:
        done = run([*COMPARE, *arguments], check=False)
        assert (done.returncode, done.stdout) == (2, "")
        assert message in done.stderr
