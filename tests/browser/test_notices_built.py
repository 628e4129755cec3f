"""The site's licences.txt, held against what Pyodide's own files say is in them."""

import json
import re
from pathlib import Path

from website import ROOT, SITE

PYODIDE = ROOT / "docs/site/try_it/node_modules/pyodide"
# Bytes that give a library away in Pyodide's binary, and a holder that its notice must name.
TRACES = {
    b"_random.Random": "Makoto Matsumoto",
    b"expat_2.": "Expat maintainers",
    b"libmpdec": "Stefan Krah",
    b"mimalloc: error": "Daan Leijen",
    b"Hacl_Hash": "HACL* Contributors",
    b"ffi_call": "Anthony Green",
    b"deflate_copyright": "Jean-loup Gailly",
    b"BZ2_bzCompress": "Julian R Seward",
    b"ZstdCompressor": "Meta Platforms",
    b"libcxxabi": "the contributors listed in CREDITS.TXT",
}


def notices():
    return (SITE / "_static/try_it/licences.txt").read_text("utf-8")


def test_no_licence_has_a_blank_to_fill():
    assert not re.search(r"[<\[{] *(year|yyyy|copyright|owner|name of)", notices(), re.IGNORECASE)


def test_each_script_that_pyodide_vendors_has_its_notice():
    sources = json.loads((PYODIDE / "pyodide.mjs.map").read_text("utf-8"))["sources"]
    vendored = [Path(source).stem for source in sources if "/vendor/" in source]
    assert vendored
    for name in vendored:
        assert re.search(rf"for: {name}\n\n.+\n\nCopyright \(c\) \d{{4}} \w", notices()), name


def test_each_library_in_the_binary_has_its_copyright_line():
    binary = (PYODIDE / "pyodide.asm.wasm").read_bytes()
    for trace, holder in TRACES.items():
        assert trace in binary
        line = rf"(copyright|\(c\)).*\s+.*{re.escape(holder)}"
        assert re.search(line, notices(), re.IGNORECASE), holder


def test_the_socket_code_in_pyodides_script_has_its_notice():
    assert "secureTransport must be set to" in (PYODIDE / "pyodide.asm.mjs").read_text("utf-8")
    assert "Copyright (c) 2023 Ethan Arrowood" in notices()
