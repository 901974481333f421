"""The code in the docstrings and the README gives the output shown beside it."""

import doctest
import inspect
import re
import sys

import pytest
from generate import engines
from helpers import ROOT, run_python

import pynag_s30
from pynag_s30._catalogue.index import BOOKS

README = (ROOT / "README.md").read_text()
PRICERS = [name for name in pynag_s30.__all__ if name.startswith("s30")]
PRICERS += list(BOOKS)
PRICERS += ["cdf_normal", "erfc_real", "fit_surface"]


def code_and_output(language):
    """All of the README's examples in this language, as one."""
    found = re.findall(rf"```{language}\n([^`]*)```\s+```text\n([^`]*)```", README)
    code, output = map("".join, zip(*found, strict=True))
    return code, output


@pytest.mark.parametrize("name", PRICERS)
def test_docstring_example(name):
    (example,) = doctest.DocTestFinder().find(getattr(pynag_s30, name), globs=vars(pynag_s30))
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def test_readme_python():
    code, output = code_and_output("python")
    assert run_python(code).stdout == output


def test_readme_fortran(package, tmp_path):
    code, output = code_and_output("fortran")
    (tmp_path / "readme.f90").write_text(code)
    assert package.run(tmp_path / "readme.f90").stdout == output


@pytest.mark.parametrize("language", ["fortran", "c"])
def test_the_guide_to_the_books_in_other_languages(language, package):
    page = (ROOT / "docs/native-books.md").read_text("utf-8")
    code, output = re.search(rf"```{language}\n([^`]*)```\s+```text\n([^`]*)```", page).groups()
    source = package.folder / f"guide.{'f90' if language == 'fortran' else language}"
    source.write_text(code)
    assert package.run(source).stdout == output


def test_a_book_through_ctypes(package):
    code = (ROOT / "examples/book_by_ctypes.py").read_text()
    assert run_python(code, env={"LD_LIBRARY_PATH": str(package.lib_dir)}).stdout == "0 4.4867\n"


def test_the_guide_to_the_books_in_octave(octave):
    page = (ROOT / "docs/native-books.md").read_text("utf-8")
    code, output = re.search(r"```matlab\n([^`]*)```\s+```text\n([^`]*)```", page).groups()
    assert octave(code) == output


@pytest.mark.parametrize("name", ["traded.md", "risk.md"])
def test_a_page_s_example(name):
    page = (ROOT / "docs" / name).read_text("utf-8")
    code, output = re.search(r"```python\n([^`]*)```\s+```text\n([^`]*)```", page).groups()
    assert run_python(code).stdout == output


def test_the_chain_guide(tmp_path):
    page = (ROOT / "docs/chains.md").read_text()
    code, output = (
        "".join(re.findall(rf"```{language}\n([^`]*)```", page)) for language in ("python", "text")
    )
    for name, text in re.findall(r"`(\w+\.csv)`:\s+```csv\n([^`]*)```", page):
        (tmp_path / name).write_text(text)
    assert (
        run_python(code, [sys.executable, "-W", "error::UserWarning"], cwd=tmp_path).stdout
        == output
    )


@pytest.mark.parametrize("name", BOOKS)
def test_the_reference_gives_each_book_s_signature(name):
    page = (ROOT / "docs/reference.md").read_text("utf-8")
    own, groups = re.search(rf"^\| \[?`{name}`\S* \| `(.*?)`(.*?)\|", page, re.MULTILINE).groups()
    shared = {
        argument
        for group in re.findall(r"\w+", groups)
        for argument in re.search(rf"^- \[{group}\].*`(.*)`", page, re.MULTILINE)[1].split(", ")
    }
    own += "".join(f", {argument}=None" for argument in shared)
    stated = f"*, {own}, expiry, rate=..., spot=..., today=None"
    if BOOKS[name].takes_forward:
        stated = f"kind, {stated}, dividend=0, forward=..."
    if not BOOKS[name].has_status:
        stated += ", spot_shifts=None, outputs=None, invalid='raise'" + ", vol=..." * (
            name != "heston"
        )
    stated = inspect.signature(eval(f"lambda {stated}: 0")).parameters
    declared = inspect.signature(getattr(pynag_s30, name)).parameters
    assert stated.keys() == declared.keys()
    for key, each in stated.items():
        assert each.default is ... or each.default == declared[key].default, key


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("fortran/**/*.md"), *ROOT.glob("docs/*.md")]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    ]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_worked_example_is_what_the_generator_writes():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    written, *generated = re.findall(r"```fortran\n([^`]*)```", page)
    source = next(ROOT.glob("fortran/**/s30_lookback_premium.f90")).read_text()
    assert set(written.splitlines()) <= set(source.splitlines())
    kernels = engines.files("avx2")["kernels-lookback-avx2.f90"]
    assert set("".join(generated).splitlines()) <= set(kernels.splitlines())
