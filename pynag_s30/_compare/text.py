"""The report, for a person to read. A line that disagrees starts with a mark."""

from collections.abc import Iterator, Mapping
from typing import Any

Report = Mapping[str, Any]


def as_text(report: Report) -> str:
    lines = [
        f"pynag_s30 {report['our_version']} beside {report['library']}, which has "
        f"{report['integer_bits']}-bit integers.",
        "A difference is a share of the output's size. ! marks a disagreement.",
    ]
    for name, routine in report["routines"].items():
        lines += ["", f"{name.upper()}: {routine['verdict']}"]
        if routine["verdict"] != "absent":
            lines += _of_routine(routine)
    lines += ["", "Points that NAG's manuals leave open"] * bool(report["unverified"])
    for each in report["unverified"]:
        lines += [f"{_mark(each)} {each['question']}", f"      ours: {each['ours']}"]
        lines += [f"    theirs: {each['theirs']}"]
    return "\n".join([*lines, "", *_summary(report)])


def _mark(finding: Report) -> str:
    return "!" if finding["agrees"] is False else " "


def _inputs(inputs: Report) -> str:
    return " ".join(f"{name.upper()}={value}" for name, value in inputs.items())


def _short(number: float | str) -> str:
    return number if isinstance(number, str) else f"{number:.3g}"


def _of_routine(routine: Report) -> Iterator[str]:
    for each in routine["mishaps"]:
        yield f"! It {each['what']}, at {_inputs(each['inputs']) or 'a call that was timed'}"
    if routine["outputs"]:
        yield f"  Worst differences, against a tolerance of {routine['tolerance']:g}"
    for name, each in routine["outputs"].items():
        where = _inputs(each["inputs"]) if each["difference"] else ""
        yield f"{_mark(each)}   {name.upper():<11}{_short(each['difference']):<10}{where}".rstrip()
        if not each["agrees"]:
            yield f"{'':<25}ours {each['ours']}, theirs {each['theirs']}"
    yield f"  {'IFAIL':<7}{'ours':>4}{'theirs':>9}"
    for each in routine["constraints"]:
        ifails = f"{each['ours']:>11}{each['theirs']:>9}"
        yield f"{_mark(each)} {ifails}  {_inputs(each['inputs']):<14} against {each['constraint']}"
    speeds = (
        f"{_short(each['our_speed_over_theirs'])} at {each['m']} x {each['n']}"
        for each in routine["speeds"]
    )
    yield f"  Our speed over theirs: {', '.join(speeds)}"


def _summary(report: Report) -> Iterator[str]:
    by_verdict: dict[str, list[str]] = {}
    for name, routine in report["routines"].items():
        by_verdict.setdefault(routine["verdict"], []).append(name.upper())
    yield from (f"{verdict}: {' '.join(names)}" for verdict, names in sorted(by_verdict.items()))
    if differing := sum(each["agrees"] is False for each in report["unverified"]):
        yield f"open points that differ: {differing}"
    if report["agrees"]:
        yield "All agree."
    else:
        yield "Not all agree. To compare only the routines that you call, use --only."
