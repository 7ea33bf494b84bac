"""Sources and headers in UTF-16 give what the same files in UTF-8 give."""

import codecs
import json

import pytest

from interlocklib import compiler
from interlocklib.explore.check.compile import TARGETS as CHECK_TARGETS
from interlocklib.explore.judge.compile import TARGETS as JUDGE_TARGETS
from interlocklib.labs import manifest, submission
from interlocklib.pages.page import Sources
from support import debugging, harness

FILES = {
    "my work/hw.c": """\
#include <pthread.h>
#include <stdio.h>
#include "shared.h"
#include <count.h>
int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, add, NULL);
    add(NULL);
    printf("größe %s:%d %s\\n", __FILE__, __LINE__, where);
    return pthread_join(thread, NULL);
}
""",
    "my work/shared.h": '#include "../include/count.h"\nconst char *where = __FILE__;\n',
    "include/count.h": "#pragma once\nint count;\nvoid *add(void *p) { count++; return p; }\n",
}
HW = ["my work/hw.c", "-Iinclude"]


@pytest.fixture
def interlock(tmp_path):
    harness.build(*compiler.ARCHIVES, *CHECK_TARGETS, *JUDGE_TARGETS)

    def call(words, files, wide=(), mark=codecs.BOM_UTF16_LE, codec="utf-16-le"):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(mark + text.replace("\n", "\r\n").encode(codec)
                                          if name in wide else codecs.BOM_UTF8 + text.encode())
        before = sorted(tmp_path.rglob("*"))
        result = harness.interlock(*words, cwd=tmp_path, env=harness.environment())
        assert sorted(tmp_path.rglob("*")) == before
        return result
    return call


@pytest.mark.parametrize("wide, mark, codec", [
    (["my work/hw.c"], codecs.BOM_UTF16_LE, "utf-16-le"),
    (["include/count.h"], codecs.BOM_UTF16_BE, "utf-16-be"),
    (FILES, codecs.BOM_UTF32_LE, "utf-32-le"),
])
def test_run(interlock, wide, mark, codec):
    result = interlock(["run", *HW], FILES, wide, mark, codec)
    assert (result.status, result.stderr) == (0, "")
    assert result.stdout == "größe my work/hw.c:9 my work/shared.h\n"


@pytest.mark.slow
def test_check_gives_the_same_report_and_token(interlock):
    usual, wide = (interlock(["check", "--json", *HW], FILES, names) for names in ((), FILES))
    assert (wide.status, wide.stderr) == (1, "") and "count.h" in wide.stdout
    untimed = {"search_seconds": 0}
    assert json.loads(wide.stdout) | untimed == json.loads(usual.stdout) | untimed


@pytest.mark.slow
def test_judge(interlock):
    lock = {"lock.c": (harness.ROOT / "user/locks/lock_variable.c").read_text()}
    words = ["judge", "lock.c", f"-I{harness.ROOT}/user/locks"]
    usual, wide = (interlock(words, lock, names) for names in ((), lock))
    assert (wide.status, wide.stderr) == (1, "")
    assert [line for line in wide.stdout.split("\n") if "lock.c:" in line] == [
        line for line in usual.stdout.split("\n") if "lock.c:" in line] != []


@pytest.mark.parametrize("line, message", [
    ("int main(void) { return x; }", "hw.c:3:25: error"),
    ("int main(void) { return alarm(1); }", "  hw.c:3: Interlock has no signals"),
])
def test_a_message_names_the_users_file_and_line(interlock, line, message):
    result = interlock(["run", "hw.c"], {"hw.c": "#include <unistd.h>\n\n" + line}, ["hw.c"])
    assert result.status == 125 and message in result.stderr
    assert "\0" not in result.stderr and "converted" not in result.stderr


@pytest.mark.slow
def test_gdb_and_a_page_list_the_text(tmp_path):
    source, text = tmp_path / "my hw.c", "int main(void)\n{\n    return 42;\n}\n"
    source.write_bytes(text.encode("utf-16"))
    transcript = debugging.debug([str(source)], ["list main", "frame"])
    assert "return 42;" in transcript["list main"] and "my hw.c:3" in transcript["frame"]
    sources = Sources()
    sources.place(str(source), 1)
    assert sources.as_data()[0]["text"] == text


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_submission_is_graded_as_utf_8(tmp_path, codec):
    (tmp_path / "bakery.c").write_text("int größe;\n", encoding=codec)
    assert submission.stage(manifest.find("bakery"), tmp_path, tmp_path / "staged") == []
    assert (tmp_path / "staged/bakery.c").read_bytes() == "int größe;\n".encode()
