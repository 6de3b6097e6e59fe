"""The manual's programs. The README's Rust runs as a doc test, and its shell commands in tests/install/run.sh."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMPILERS = {"c": ["cc", "-std=c99"], "cpp": ["c++", "-std=c++17"]}


@pytest.mark.parametrize(
    ("page", "language"),
    [("README.md", language) for language in ("c", "cpp", "python")]
    + [(f"docs/{page}.md", "python") for page in ("small", "cutting", "simplifying", "objectives", "migrating")],
)
def test_each_program_prints_what_its_comments_say(page, language, tmp_path):
    programs = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert programs
    for program in programs:
        source = tmp_path / f"program.{language}"
        source.write_text(program)
        command = [sys.executable, source]
        if language in COMPILERS:
            command = [tmp_path / "program"]
            library = [f"-I{ROOT}/include", ROOT / "build/libhullwright.so.0", f"-Wl,-rpath,{ROOT}/build"]
            subprocess.run(
                [*COMPILERS[language], "-Wall", "-Wextra", "-Werror", source, *library, "-o", *command], check=True
            )
        printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        assert [line.strip() for line in printed.splitlines()] == re.findall(r"prints: (.*)", program)
