"""`ionhelm.c`, as a flight team's compilers, analysers and reviewers meet it."""

import functools
import re
import subprocess

import pytest

from guidance.integrity import STATE_AT, STATE_WORDS
from guidance.step import step
from tests.library.building import CASES, HERE, STRICT, compiled, job_file, linked, output_of, replayed
from tests.support import ROOT, tool

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("library")]

SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_it_is_c99_with_no_warning(source, compiler):
    output_of(tool(compiler), "-std=c99", *STRICT, "-Wshadow", "-Wvla", "-c", source / "ionhelm.c", "-o", "/dev/null")


def test_cppcheck_finds_nothing(source):
    """The table has three settings that only the board's software and users' laws read."""
    checks = ["--std=c99", "--enable=style,performance,portability", "--suppress=unusedStructMember", "--quiet"]
    done = subprocess.run([tool("cppcheck"), *checks, source / "ionhelm.c"], capture_output=True, text=True)
    assert done.stderr == ""
    assert done.returncode == 0


@pytest.fixture(scope="module")
def with_sanitizers(source, tmp_path_factory):
    compiler = ("gcc", "-std=c99", *SANITIZERS)
    folder = compiled(source, tmp_path_factory.mktemp("sanitized"), compiler)

    def program(name):
        made = linked(HERE / f"{name}.c", folder, folder / name, compiler)
        return functools.partial(output_of, "env", "ASAN_OPTIONS=detect_leaks=0", made)

    return program


@pytest.fixture(scope="module")
def sanitized(with_sanitizers):
    return with_sanitizers("replay")


@pytest.fixture(scope="module")
def flips(with_sanitizers):
    return with_sanitizers("flips")


@pytest.mark.parametrize("name", CASES)
def test_the_replays_are_clean_under_the_sanitizers(name, sanitized, tmp_path):
    found, expected, *_ = replayed(name, sanitized, tmp_path)
    assert found.tobytes() == expected.tobytes()


@pytest.mark.parametrize("name", ["attitude", "schedule", "deadline", "filter", "low", "power"])
def test_no_flipped_bit_crashes_it_or_changes_a_command_without_the_status(name, flips, tmp_path):
    """Most of the memory is room for a plan, so half of the flips are aimed at the rest."""
    caught, harmless = map(int, flips(job_file(name, tmp_path), "2500", str(STATE_AT + 8 * STATE_WORDS)).split())
    assert caught + harmless == 2500
    assert caught > 1250


def test_every_target_is_built_from_the_same_source(source, host):
    assert (host / "ionhelm.c").read_bytes() == (source / "ionhelm.c").read_bytes()


def test_it_reads_as_the_python_does(source):
    text = (source / "ionhelm.c").read_text()
    files = re.findall(r"(?m)^ \* (\S+\.py)$", text)
    assert len(files) == len(set(files)) > 70
    assert [file for file in files if not (ROOT / file).exists()] == []
    assert step.__globals__["__doc__"].splitlines()[0] in text
    assert "static const double MU_KM3_S2 = 398600.4415;" in text
    assert "/* The first engine flies a plan's burns, and then hands over for good. */" in text
    assert max(map(len, text.splitlines())) <= 120
    assert text.count("(double)") < 10
    assert str(ROOT) not in text
