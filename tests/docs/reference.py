"""Checks that docs/api.md lists just what the header has, under names that Rust and Fortran have too."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def text_of(pattern: str) -> str:
    return "".join(path.read_text() for path in ROOT.glob(pattern))


def faults() -> Iterator[str]:
    header = re.sub(r"/\*.*?\*/", "", text_of("include/remap.h"), flags=re.DOTALL)
    values = dict(re.findall(r"#define (REMAP_\w+) (\S+)", header))
    declared = {*values, *re.findall(r"\b(remap_\w+)\(", header)}
    rust = set(re.findall(r"pub (?:fn|enum|struct) (\w+)", text_of("src/**/*.rs")))
    fortran = set(re.findall(r"\w+", " ".join(re.findall(r"::.*", text_of("fortran/parts/*.inc")))))

    listed, prefix = set(), ""
    for line in text_of("docs/api.md").splitlines():
        if heading := re.match(r"## .*`(\w+)`", line):
            prefix = heading[1]
        if not re.match(r"\| `(remap|REMAP)_\w+` ", line):
            continue
        name, *cells = (cell.strip(" `") for cell in line.strip("|").split("|"))
        if name in values:
            listed.add(name)
            if cells[0] != values[name]:
                yield f"{name} is {values[name]}, not {cells[0]}"
            continue
        is_family = name.endswith("_")
        listed |= {name + ending for ending in re.findall(r"\w+", cells[1])} if is_family else {name}
        languages = [("Rust", rust)] if is_family else [("Rust", rust), ("Fortran", fortran)]
        for cell, (language, known) in zip(cells, languages):
            for other in re.findall(r"\w+", name.removeprefix(prefix) if cell == "=" else cell):
                if other not in known:
                    yield f"{language} has no {other}, which is given for {name}"
    yield from (f"{name} is missing" for name in sorted(declared - listed))
    yield from (f"{name} is not in the header" for name in sorted(listed - declared))


if __name__ == "__main__":
    sys.exit("\n".join(f"docs/api.md: {fault}" for fault in faults()) or 0)
