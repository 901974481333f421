"""Every program in examples/."""

import re
import sys

import pytest
from helpers import ROOT, run

from pynag_s30 import s30qcf

EXAMPLES = ROOT / "examples"


def run_example(name, *arguments, folder="/"):
    no_window = {"MPLBACKEND": "Agg"}  # Tk crashes under Wine
    return run([sys.executable, EXAMPLES / name, *arguments], cwd=folder, env=no_window).stdout


@pytest.fixture(scope="module")
def put_grid():
    table = run_example("put_grid.py")
    assert "   60.00    0.70    6.0245   -0.4770   18.3273\n" in table
    return table


@pytest.mark.parametrize("source", ["put_grid.f90", "put_grid.c"])
def test_compiled_put_grid(package, put_grid, source):
    assert package.run(EXAMPLES / source).stdout == put_grid


def test_octave_put_grid(octave, put_grid):
    assert octave(f"source('{EXAMPLES}/put_grid.m')") == put_grid


def test_the_replacement_of_s30qcf(package):
    lines = package.run(EXAMPLES / "american_puts.f90").stdout.splitlines()
    approximate = s30qcf("P", 40, 40, 1, 0.2, 0.06, 0).item()
    assert lines[2].split()[:3] == ["40.00", f"{approximate:.4f}", "2.3196"]


def test_demo():
    output = run_example("demo.py")
    assert {"6.0245", "12.8874", "-989.9610", "ms"} <= set(output.split())


def test_chain():
    chain, position = run_example("chain.py").split("The position's Greeks")
    assert chain.startswith("A synthetic chain")
    assert [chain.count(word) for word in ("SOLVED", "BELOW_INTRINSIC", "MISSING")] == [5, 1, 1]
    assert position.split()[::2] == ["delta", "gamma", "vega", "theta"]
    assert "NaN" not in position


def test_surfaces(tmp_path):
    run_example("surfaces.py", "--payoff", "cash_or_nothing", folder=tmp_path)
    picture = (tmp_path / "surfaces.png").read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert len(picture) > 30_000


def test_calibration(tmp_path):
    title, *lines, _ = run_example("calibrate.py", folder=tmp_path).splitlines()
    assert title.startswith("A synthetic surface")
    assert [float(line.split()[-1]) for line in lines] == [0.03, 0.06, 1.8, 0.7, -0.65]
    assert (tmp_path / "smiles.png").stat().st_size > 20_000


def test_fit_surface(tmp_path):
    summary, *lines, _ = run_example("fit_surface.py", folder=tmp_path).splitlines()
    assert re.match(r"<Surface: 5 of 5 expiries, inside 9[5-9]", summary)
    for line in lines:  # the smile makes both puts cheaper
        flat, on_the_surface = map(float, re.findall(r"\d+\.\d+", line))
        assert on_the_surface < 0.9 * flat
    assert len(lines) == 2
    assert (tmp_path / "surface.png").stat().st_size > 20_000


def test_risk(tmp_path):
    heading, _, *stocks, _ = run_example("risk.py", folder=tmp_path).splitlines()
    assert heading.split() == ["delta", "gamma", "vega", "theta", "vanna", "vomma"]
    assert [line.split()[0] for line in stocks] == ["AAA", "BBB", "CCC"]
    assert all(abs(float(each)) > 0 for line in stocks for each in line.split()[1:])
    assert (tmp_path / "risk.png").stat().st_size > 10_000
