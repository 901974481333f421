"""Programs in Fortran, C and Octave that make a list of calls to the books.

A call has Python's arguments, as plain lists, with each table as a dict of columns. Each
program prints what came back. The outputs start at -7, so that any left alone can be seen.
"""

import hashlib
import math
import warnings
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from callers import UNTOUCHED, replies

import pynag_s30
from pynag_s30._catalogue.books import TABLES
from pynag_s30._catalogue.index import BOOKS

_INTEGERS = "underlying", "observations", "fixings", "status"


@dataclass
class Call:
    book: str
    inputs: dict
    invalid: str | None = None
    outputs: tuple = ()
    lengths: dict = field(default_factory=dict)  # of any outputs that do not have the right rows
    mode: int = -1  # as IFAIL on entry

    def __post_init__(self):
        book = BOOKS[self.book]
        model = book.model_for(self.inputs)
        self.outputs = self.outputs or model.book_outputs
        sizes = {np.size(value) for name, value in self.inputs.items() if name not in TABLES}
        self.rungs = len(self.inputs.get("spot_shifts", [0]))
        rows = max(sizes - {1}, default=1)
        self.lengths = dict.fromkeys(self.outputs, rows) | self.lengths

    def in_python(self):
        """The outputs, end to end."""
        settings = {"invalid": self.invalid} if self.invalid else {}
        settings |= {} if BOOKS[self.book].has_status else {"outputs": self.outputs}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            results = getattr(pynag_s30, self.book)(**self.inputs, **settings)
        return np.concatenate([np.ravel(results[name]) for name in self.outputs])


@dataclass
class Reply:
    code: int
    message: str
    outputs: np.ndarray

    @property
    def is_untouched(self):
        return bool(np.all(self.outputs == UNTOUCHED))


def parse(output):
    return [
        Reply(int(numbers[0]), " ".join(line.removeprefix(" ** ") for line in lines), numbers[1:])
        for lines, numbers in replies(output)
    ]


def _saved(folder, source, suffix):
    path = folder / f"books_{hashlib.sha256(source.encode()).hexdigest()[:8]}{suffix}"
    path.write_text(source)
    return path


def _listed(value):
    return np.ravel(value).tolist()


def _fortran_real(value):
    return f"{float(value)!r}_dp" if math.isfinite(value) else str(value)


def _speller(name):
    if name in _INTEGERS:
        return lambda value: "s30_continuous" if value == math.inf else str(int(value))
    return _fortran_real


def _fortran_array(name, value):
    if isinstance(value, dict):
        kind = {"cash_dividends": "cash_dividend", "curves": "curve_knot"}[name]
        columns = [[f"{key}={_speller(key)(each)}" for each in value[key]] for key in value]
        items = [f"{kind}({', '.join(row)})" for row in zip(*columns, strict=True)]
    elif np.asarray(value).dtype.kind == "U":
        items = list(map(repr, _listed(value)))
        kind = f"character(len={max(map(len, _listed(value)))})"
    else:
        kind = "integer" if name in _INTEGERS else "real(dp)"
        items = list(map(_speller(name), _listed(value)))
    if not items:  # gfortran would take an empty constructor as absent
        return {"real(dp)": "none(:0)", "cash_dividend": "no_cash(:0)"}[kind]
    return f"[{kind} :: {', '.join(items)}]"


def fortran_program(calls):
    lines = []
    for call in calls:
        passed = [f"{name}={_fortran_array(name, value)}" for name, value in call.inputs.items()]
        passed += [f"invalid={call.invalid!r}"] * bool(call.invalid)
        passed += [f"{name}=o_{name}" for name in call.outputs]
        rungs, way = (f", {call.rungs}", "transpose") if "spot_shifts" in call.inputs else ("", "")
        shown = ", ".join(f"{way}(o_{name})" if way else f"o_{name}" for name in call.outputs)
        lines += [
            "block",
            *(
                f"{'integer' if name == 'status' else 'real(dp)'} :: o_{name}({length}{rungs}) = -7"
                for name, length in call.lengths.items()
            ),
            f"ifail = {call.mode}",
            f"call {call.book}({', '.join(passed)}, ifail=ifail)",
            f"print form, 'result ', ifail, {shown}",
            "end block",
        ]
    body = "\n".join(lines).replace(", ", ", &\n")
    return f"""
        use, intrinsic :: iso_fortran_env, only: dp => real64, int64
        use s30_books
        implicit none
        character(len=*), parameter :: form = "(a, i0, *(1x, es25.17e3))"
        real(dp), save, volatile :: nan, inf
        real(dp) :: none(1) = 0
        type(cash_dividend) :: no_cash(1) = cash_dividend(0, 0)
        integer :: ifail
        nan = transfer(-1_int64, none(1))
        none = no_cash%time
        inf = transfer(ishft(2047_int64, 52), inf)
        {body}
        end
    """.replace("o_status\nend block", "real(o_status, dp)\nend block")


def in_fortran(library, calls, **options):
    source = _saved(library.folder, fortran_program(calls), ".f90")
    return parse(library.run(source, **options).stdout)


def _c_arrays(call):
    choices = BOOKS[call.book].choices
    for name, value in call.inputs.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{key}", column) for key, column in value.items())
        elif name in choices:
            yield name, [choices[name].codes.get(word.lower(), 9) for word in _listed(value)]
        else:
            yield name, _listed(value)


def c_program(calls):
    lines = []
    for call in calls:
        arrays = dict(_c_arrays(call))
        spelt = {"nan": "NAN", "inf": "INFINITY"}
        inputs = (
            f"(double[]){{{', '.join(spelt.get(str(each), str(each)) for each in [*values, 0])}}}"
            for values in arrays.values()
        )
        lengths = [each * call.rungs for each in call.lengths.values()]
        starts = np.cumsum([0, *lengths])
        lines += [
            f"for (int i = 0; i < {starts[-1]}; i++) o[i] = -7;",
            f'code = s30_book("{call.book}", "{" ".join(arrays)}",',
            f"(const double *[]){{{', '.join(inputs)}}},",
            f"(int64_t[]){{{', '.join(str(len(each)) for each in arrays.values())}}},",
            f'"{",".join(call.outputs)}",',
            f"(double *[]){{{', '.join(f'o + {start}' for start in starts[:-1])}}},",
            f"(int64_t[]){{{', '.join(map(str, lengths))}}},",
            f"S30_COUNT_FROM_1 + {'S30_INVALID_NAN' if call.invalid == 'nan' else 0},",
            "message, sizeof message);",
            'printf("%s\\nresult %d", message, code);',
            f'for (int i = 0; i < {starts[-1]}; i++) printf(" %.17g", o[i]);',
            'puts("");',
        ]
    start = "int main(void) { static double o[4096]; char message[600]; int code;"
    headers = (f"#include <{name}.h>" for name in ("math", "stdio", "s30_books"))
    return "\n".join([*headers, start, *lines, "}"])


def in_c(library, calls, **options):
    return parse(library.run(_saved(library.folder, c_program(calls), ".c"), **options).stdout)


def _octave_value(value):
    if isinstance(value, dict):
        return f"struct({', '.join(f'{k!r}, {_octave_value(v)}' for k, v in value.items())})"
    items = ", ".join(map(repr, _listed(value)))
    return f"{{{items}}}" if np.asarray(value).dtype.kind == "U" else f"[{items}]"


def in_octave(octave, calls):
    """An error gives no outputs, and its code is found from its identifier."""
    lines = ["warning('off', 'backtrace');"]
    for call in calls:
        pairs = call.inputs | {"outputs": call.outputs}
        pairs |= {"invalid": call.invalid} if call.invalid else {}
        passed = ", ".join(f"{name!r}, {_octave_value(value)}" for name, value in pairs.items())
        lines += [
            f"lastwarn('', ''); o = {{}}; try; o = struct2cell(s30_{call.book}({passed}));",
            "[message, id] = lastwarn(); catch e; message = e.message; id = e.identifier; end;",
            "causes = {'bad_call', 'bad_length', 'overlap', 'bad_value', 'missed_tolerance'};",
            "[~, code] = ismember(id, strcat('s30_books:', [causes, 'suspect_input']));",
            "o = cellfun(@transpose, o, 'UniformOutput', false);",
            "printf('%s\\nresult %d', message, code); printf(' %.17g', o{:}); disp('');",
        ]
    return parse(octave("\n".join(lines)))


def callers_of(library):
    return {"Fortran": partial(in_fortran, library), "C": partial(in_c, library)}
