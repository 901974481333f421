"""A stand-in for NAG's library with planted differences, and what a comparison must say of it."""

import json

from helpers import run
from libraries import PROGRAMS

PLANTED = "s30aaf", "s30abf", "s30baf", "s30caf", "s30ccf", "s30faf", "s30saf"


def build_stand_in(path, ours, bits, compiler="gcc"):
    macros = f'-DOURS="{ours}"', f"-DINTEGER={'long long' if bits == 64 else 'int'}"
    run([compiler, "-shared", "-fPIC", *macros, PROGRAMS / "planted.c", "-o", path, "-lm"])
    return path


def assert_finds_what_was_planted(compare, stand_in, bits):
    """`compare` is the command, as a list."""
    only = [f"--only={name}" for name in (*PLANTED, "s30qcf")]
    done = run([*compare, stand_in, "--json", "--timeout=5", *only], check=False, input="")
    assert done.returncode == 1, done.stderr
    report = json.loads(done.stdout)
    routines = report["routines"]
    assert (report["integer_bits"], report["agrees"]) == (bits, False)
    assert {name: each["verdict"] for name, each in routines.items()} == {
        **{"s30aaf": "agrees", "s30abf": "differs", "s30caf": "differs", "s30faf": "agrees"},
        **{"s30baf": "crashed", "s30ccf": "halted", "s30saf": "hung", "s30qcf": "absent"},
    }

    outputs = routines["s30abf"]["outputs"]
    assert [name for name, each in outputs.items() if not each["agrees"]] == ["gamma", "vomma"]
    assert 1e-7 < outputs["gamma"]["difference"] < 1.01e-6
    assert outputs["vomma"]["theirs"] == "nan"

    def disagreements(name):
        found = (each for each in routines[name]["constraints"] if not each["agrees"])
        return [(each["inputs"], each["ours"], each["theirs"]) for each in found]

    assert disagreements("s30caf") == [({"k": 0}, 0, 6)]
    assert disagreements("s30ccf") == [({"sigma": 0}, 7, "halted")]
    assert routines["s30ccf"]["mishaps"][0]["what"] == "halted (status 3: no volatility)"
    assert [each["our_speed_over_theirs"] > 0 for each in routines["s30ccf"]["speeds"]] == [1, 1]

    points = {each["question"]: each for each in report["unverified"]}
    rebate = points["When does a knock-out pay its rebate?"]
    assert (rebate["ours"], rebate["theirs"], rebate["agrees"]) == (
        "at the hit",
        "at expiry",
        False,
    )
    printing = points["What does an error do if IFAIL is -2 on entry?"]
    assert printing["theirs"] == "prints to standard output, and returns"
    assert points["What is C's code for a bad x?"]["agrees"] is None
    return report
