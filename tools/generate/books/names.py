"""The names and numbers that the languages share."""

from __future__ import annotations

from pynag_s30._catalogue.schema import Choice

# C's return codes, which are Fortran's IFAIL. They are public, so never change one.
CODES = {
    "ok": (0, "all is well"),
    "bad_call": (1, "an unknown name, a null pointer, or arguments that do not go together"),
    "bad_length": (2, "lengths that disagree"),
    "overlap": (3, "an output overlaps another array"),
    "bad_value": (4, "an impossible value"),
    "missed_tolerance": (5, "a warning: some results may be inaccurate"),
    "suspect_input": (6, "the cash dividends or the curves look mistaken"),
    "unusable_isa": (-99, "PYNAG_S30_ISA names no usable instruction set"),
    "no_memory": (-999, "memory ran out"),
}


def words_of(choice: Choice) -> dict[str, int]:
    return {word: code for word, code in choice.codes.items() if isinstance(word, str)}


def constants_of(name: str, choice: Choice) -> dict[str, int]:
    """The macros for the values of this argument."""
    return {
        f"S30_{name}_{option.words[0]}".upper().replace("-", "_").replace(" ", "_"): option.code
        for option in choice.options
    }
