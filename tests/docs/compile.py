"""Compiles the code in README.md and docs/*.md. docs/development.md gives the rules.

Usage: compile.py LIBRARY_DIR MODULE_DIR MODULE_OBJECT [PAGE...]. The first is where `cargo build` left
the library, and the next two hold the compiled Fortran module.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROSE = {"text", "sh", "console", "make", "toml"}
BLOCK = re.compile(
    r"^ *(?:<!-- *(?P<directive>given|from):(?P<argument>(?:(?!-->).)*)-->\s*)?"
    r"```(?P<language>[^\n]*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Language:
    suffix: str
    compiler: str
    main: str
    """A pattern that marks a whole program."""
    unit: str
    """A pattern that marks definitions, which need no function around them."""
    fragment: str
    """What surrounds statements."""
    check_only: str
    """Flags for anything less than a program, which rarely uses all that it names."""


STRICT = "-Wall -Wextra -Werror"
C_CHECK = "-fsyntax-only -Wno-unused -Wno-unused-parameter"
C_HEADERS = "".join(f"#include <{name}.h>\n" for name in ("remap", "math", "stddef", "stdio", "stdlib"))
LANGUAGES = {
    "c": Language(
        "c",
        f"cc -std=c99 -pedantic {STRICT}",
        r"\bmain\(",
        r"^\w[\w *]+\([^;]*\)\s*\{",
        C_HEADERS + "{given}\nvoid fragment(void) {{\n{code}}}\n",
        C_CHECK,
    ),
    "cpp": Language(
        "cpp",
        f"c++ -std=c++17 -pedantic {STRICT}",
        r"\bmain\(",
        r"^#include",
        C_HEADERS + "#include <stdexcept>\n#include <vector>\n{given}\nvoid fragment() {{\n{code}}}\n",
        C_CHECK,
    ),
    "fortran": Language(
        "f90",
        f"gfortran -std=f2008 {STRICT}",
        r"^ *program\b",
        r"^(module|subroutine)\b",
        "subroutine fragment\nuse, intrinsic :: iso_c_binding\nuse ale_remap\n{given}\n{code}end\n",
        "-fsyntax-only -fimplicit-none -Wno-unused -Wno-unused-dummy-argument",
    ),
    "rust": Language(
        "rs",
        "rustc --edition 2024 -D warnings",
        r"\bfn main\(",
        r"^(pub )?fn ",
        "use remap::{{*, ndarray::prelude::*}};\n"
        "fn fragment({given}) -> remap::Result {{\n{code}Ok(())\n}}\n",
        "--crate-type lib --emit metadata -A unused",
    ),
}


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    code: str
    given: str
    source: str | None


@dataclass(frozen=True)
class Built:
    library_dir: Path
    module_dir: Path
    module_object: Path


class Fault(Exception):
    pass


def blocks(page: Path) -> Iterator[Block]:
    text = page.read_text()
    given: dict[str, str] = {}
    for match in BLOCK.finditer(text):
        language, argument = match["language"].strip(), (match["argument"] or "").strip()
        if match["directive"] == "given":
            given[language] = argument
        if language not in PROSE or match["directive"]:
            line = text.count("\n", 0, match.start("code"))
            source = argument if match["directive"] == "from" else None
            yield Block(f"{page}:{line}", language, match["code"], given.get(language, ""), source)


def run(command: list[str], scratch: Path) -> None:
    done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise Fault(f"{' '.join(command)} gave status {done.returncode}\n{done.stdout}{done.stderr}")


def check_excerpt(code: str, source: str) -> None:
    if not (ROOT / source).is_file():
        raise Fault(f"there is no file {source}")
    remaining = map(str.strip, (ROOT / source).read_text().splitlines())
    for line in map(str.strip, code.splitlines()):
        if line not in ("", "...") and line not in remaining:
            raise Fault(f"{source} lacks this line, or has it earlier: {line}")


def check_code(block: Block, built: Built, scratch: Path) -> None:
    language = LANGUAGES.get(block.language)
    if language is None:
        known = ", ".join([*LANGUAGES, *sorted(PROSE)])
        raise Fault(f"mark the block as one of {known}, or name its source in a 'from' comment")
    is_program = re.search(language.main, block.code, re.MULTILINE)
    is_whole = is_program or re.search(language.unit, block.code, re.MULTILINE)
    source = scratch / f"block.{language.suffix}"
    source.write_text(
        block.code if is_whole else language.fragment.format(given=block.given, code=block.code)
    )

    library = built.library_dir
    command = [*language.compiler.split(), source.name]
    if block.language == "rust":
        command += [f"--extern=remap={library}/libremap.rlib", f"-Ldependency={library}/deps"]
    else:
        command += [f"-I{ROOT}/include", f"-I{built.module_dir}"]
        if is_program:
            command += [str(built.module_object)] if block.language == "fortran" else []
            command += [f"-L{library}", f"-Wl,-rpath,{library}", "-lremap", "-lm"]
    if is_program:
        run([*command, "-o", "program"], scratch)
        run(["./program"], scratch)
    else:
        run(command + language.check_only.split(), scratch)


def main(built: Built, pages: list[str]) -> int:
    chosen = [Path(page) for page in pages] or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    every_block = [block for page in chosen for block in blocks(page)]
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for block in every_block:
            try:
                if block.source:
                    check_excerpt(block.code, block.source)
                else:
                    check_code(block, built, Path(scratch))
            except Fault as fault:
                print(f"{block.place}: {fault}")
                failed += 1
    print(f"docs: {len(every_block) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(Built(*(Path(path).resolve() for path in sys.argv[1:4])), sys.argv[4:]))
