"""Fail if fortls, set up by .fortls as an editor's is, finds fault with any Fortran file."""

import io
import sys
from pathlib import Path

from fortls.interface import cli  # type: ignore[import-untyped]
from fortls.jsonrpc import JSONRPC2Connection, ReadWriter  # type: ignore[import-untyped]
from fortls.langserver import LangServer  # type: ignore[import-untyped]

ROOT = Path(__file__).resolve().parents[2]

settings = vars(cli("fortls").parse_args(["--disable_autoupdate"]))
server = LangServer(JSONRPC2Connection(ReadWriter(io.BytesIO(), io.BytesIO())), settings)
server.serve_initialize({"params": {"rootPath": str(ROOT)}})

faults = []
for path in sorted(ROOT.glob("fortran/**/*.[fF]90")):
    found, error = server.get_diagnostics(path.as_uri())
    if found is None:
        faults.append(f"{path}: fortls could not read it: {error}")
    for each in found or ():
        faults.append(f"{path}:{each['range']['start']['line'] + 1}: {each['message']}")
if faults:
    sys.exit("\n".join(faults))
print("fortls finds no fault.")
