"""--file and --save: what goes into a program, what comes out, and that nothing else does."""

import json
import os

import pytest

from interlocklib import compiler
from support import harness

# Each argument is a mode and a name. It prints what it reads, and writes the name.
TOUCH = r"""
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(int argc, char **argv) {
    sem_t never;
    sem_init(&never, 0, 0);
    for (int i = 1; i < argc; i++) {
        char mode[] = {argv[i][0], 0};
        if (*mode == 'K') abort();
        if (*mode == 'D') sem_wait(&never);
        while (*mode == 'T') sleep(1);
        FILE *file = fopen(argv[i] + 1, mode);
        if (!file) return 3;
        if (*mode != 'r') fputs(argv[i] + 1, file);
        for (int byte; *mode == 'r' && (byte = getc(file)) != EOF;) putchar(byte);
        fclose(file);
    }
}
"""

# Adds one to the number in a file, in two threads with no lock.
COUNT = r"""
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int number(void) {
    int value = -1;
    FILE *file = fopen("count.txt", "r");
    fscanf(file, "%d", &value);
    fclose(file);
    return value;
}
static void *add(void *is_locked) {
    if (is_locked) pthread_mutex_lock(&lock);
    int value = number();
    FILE *file = fopen("count.txt", "w");
    fprintf(file, "%d", value + 1);
    fclose(file);
    if (is_locked) pthread_mutex_unlock(&lock);
    return NULL;
}
int main(int argc, char **argv) {
    pthread_t other;
    pthread_create(&other, NULL, add, argv[1]);
    add(argv[1]);
    pthread_join(other, NULL);
    assert(number() == 42);
}
"""


@pytest.fixture
def interlock(tmp_path):
    harness.build(*compiler.ARCHIVES)
    (tmp_path / "touch.c").write_text(TOUCH)
    (tmp_path / "count.c").write_text(COUNT)
    (tmp_path / "count.txt").write_text("40")
    return lambda *words: harness.interlock(*words, cwd=tmp_path, env=harness.environment())


def saved(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_given_file_is_whole_and_the_original_stays(interlock, tmp_path):
    data, name = bytes(range(256)) * 40, "a \"b\\ é.bin"
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / name).write_bytes(data)
    (tmp_path / "empty").touch()
    result = interlock("run", "touch.c", "--file", f"in/{name}", "--file=empty", "--save=out",
                       "--", f"r{name}", "rempty", f"rin/{name}", f"a{name}")
    assert (result.status, result.stderr, result.stdout_bytes) == (0, "", data * 2)
    assert os.listdir(tmp_path / "out") == [name]
    assert (tmp_path / "out" / name).read_bytes() == data + name.encode()
    assert (tmp_path / "in" / name).read_bytes() == data


def test_hints(interlock, tmp_path):
    result = interlock("run", "touch.c", "--", "wlog.txt", f"r{tmp_path}/count.txt")
    assert result.status == 3
    missing, dropped = result.stderr.splitlines()
    assert "count.txt" in missing and "--file" in missing
    assert "log.txt" in dropped and "--save" in dropped
    assert not (tmp_path / "log.txt").exists()
    assert interlock("run", "touch.c", "--", "w/dev/null").stderr == ""


@pytest.mark.parametrize("ending, status", [("K", 134), ("D", 123), ("T", 124)])
def test_a_log_is_saved_however_the_run_ends(interlock, tmp_path, ending, status):
    limit = ["--timeout=3"] * (ending == "T")
    assert interlock("run", "touch.c", *limit, "--save=a/b", "--", "wlog", ending).status == status
    assert saved(tmp_path / "a/b") == {"log": "log"}


def test_no_name_leaves_the_folder_or_destroys_another_file(interlock, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "mine.c").write_text("source")
    (out / "link").symlink_to(tmp_path / "count.txt")
    names = ["../count.txt", f"{tmp_path}/up", "log", "sub/log", "LOG", "mine.c", "link", "a\nb"]
    result = interlock("run", "touch.c", "--save=out", "--", *("w" + name for name in names))
    assert result.status == 0
    assert saved(out) == {"count.txt": names[0], "up": names[1], "LOG": "LOG", "log.2": "log",
                          "log.3": "sub/log", "mine.c": "source", "mine.c.2": "mine.c",
                          "link": "link", "a%0Ab": "a\nb"}
    assert "mine.c is saved as mine.c.2" in result.stderr
    assert (tmp_path / "count.txt").read_text() == "40" and not (tmp_path / "up").exists()


@pytest.mark.parametrize("words, reason", [
    (["--file=absent"], "cannot read absent: No such file"),
    (["--file=."], "cannot read .: Is a directory"),
    (["--file=/dev/zero"], "more than 64 MiB"),
    (["--file=count.txt", "--file=./count.txt"], "both called count.txt"),
    (["--save=count.txt"], "it is not a folder"),
])
def test_bad_options(interlock, words, reason):
    result = interlock("run", "touch.c", *words)
    assert result.status == 125 and reason in result.stderr


@pytest.mark.slow
def test_check_puts_files_back_and_finds_a_race_through_one(interlock, tmp_path):
    def check(*words):
        return json.loads(interlock("check", "--json", "count.c", *words).stdout)

    locked = check("--file=count.txt", "--", "locked")
    assert locked["finding"] is None and locked["exhaustive"] and locked["schedules"] > 1
    found = check("--file=count.txt")
    assert found["finding"] == "assertion"
    again = check("--file=count.txt", "--replay", found["replay"])
    assert (again["steps"], again["schedules"]) == (found["steps"], 1)
    assert any("--file" in remark for remark in check()["remarks"])

    (tmp_path / "count.txt").write_text("41")
    assert interlock("check", "count.c", "--file=count.txt", "--replay",
                     found["replay"]).status == 125


@pytest.mark.slow
@pytest.mark.parametrize("call, reason", [
    ("fork()", "calls fork()"), ("pipe((int[2]){0})", "makes a pipe"),
    ("semget(IPC_PRIVATE, 1, 0600)", "uses System V semaphores")])
def test_check_refuses_what_it_does_not_model(interlock, tmp_path, call, reason):
    (tmp_path / "it.c").write_text(
        f"#include <sys/sem.h>\n#include <unistd.h>\nint main(void) {{ {call}; }}\n")
    result = interlock("check", "it.c")
    assert result.status == 125 and reason in result.stderr
