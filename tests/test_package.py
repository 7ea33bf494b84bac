"""Interlock outside its checkout: cloned, installed, and from the tarball and the Debian package.

One clone is built once. Every form is made from it, and then all the sources are deleted.
"""

import gzip
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from interlocklib import VERSION
from interlocklib.packaging import completion
from support import include_paths
from support.harness import ROOT, TREE

pytestmark = pytest.mark.slow

HOMEWORK = """\
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
pthread_mutex_t gate;
void *greet(void *word) { printf("%s %d\\n", (char *)word, NUMBER); return NULL; }
int main(int count, char **words) {
    pthread_t thread;
    pthread_create(&thread, NULL, greet, words[1]);
    pthread_join(thread, NULL);
    while (count > 2) pthread_mutex_lock(&gate);
    return NUMBER;
}
"""

DROPPED = """\
#if __linux__ && linux
#include <stdio.h>
int main(void) { puts("no Makefile names me"); }
#endif
"""

HAS_DPKG = shutil.which("dpkg-deb") is not None
needs_dpkg = pytest.mark.skipif(not HAS_DPKG, reason="dpkg is not installed")
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.getuid() == 0 else {}


def attempt(*command, cwd=None, variables={}, stdin="", **options):
    return subprocess.run(command, cwd=cwd, env={"PATH": os.environ["PATH"], **variables},
                          input=stdin, capture_output=True, text=True, timeout=600,
                          **options)


def output_of(*command, **options):
    result = attempt(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def make(folder, *words):
    # A strict umask must not shut other users out of what is installed.
    return output_of("make", "OPT=-O0", *words, cwd=folder, umask=0o077)


def files_in(folder):
    return {path.relative_to(folder): path.lstat().st_mtime_ns for path in folder.rglob("*")}


def commit_a_copy(origin):
    """Makes a repository of this tree, which may be a tarball's, or have changes in it."""
    origin.mkdir()
    git = ["git", f"--git-dir={origin}", f"--work-tree={ROOT}", "-c", "user.name=test",
           "-c", "user.email=test@example.org",
           # A commit would start to repack in the background, while the folder is being removed.
           "-c", "maintenance.auto=false", "-c", "gc.auto=0"]
    build = [f":!{TREE.build.relative_to(ROOT).parts[0]}/*"] if (
        TREE.build.is_relative_to(ROOT) and not TREE.build.is_relative_to(ROOT / "build")) else []
    for words in (["init"], ["add", ".", *build], ["commit", "-m", "Copy"]):
        output_of(*git, *words, cwd=ROOT)


class Forms:
    """Makes every form under `root`, whose name has a space."""

    def __init__(self, root):
        self.root = root
        self.desk = root / "the student's desk"
        self.desk.mkdir()
        (self.desk / "hw.c").write_text(HOMEWORK)
        self.scratch = root / "scratch"
        self.scratch.mkdir()
        self.scratch.chmod(0o1777)

        commit_a_copy(root / "origin")
        clone = root / "the clone"
        output_of("git", "clone", (root / "origin").as_uri(), clone)
        shutil.rmtree(root / "origin")
        self.from_clone = attempt(clone / "tools/interlock", "run", "-DNUMBER=7", "hw.c", "--",
                                  "clone", cwd=self.desk, variables={"OPT": "-O0"})
        self.tracked = set(output_of("git", "ls-files", "-z", cwd=clone).split("\0")) - {""}

        (clone / "user/bin/dropped.c").write_text(DROPPED)
        make(clone, "install", f"PREFIX={root}/first place", "dist", *["deb"] * HAS_DPKG)
        self.built = {path for path in files_in(clone / "build")
                      if not re.match(r"objects|lock$|interlock[-_]\d", str(path))}
        (root / "first place").rename(root / "installed")
        if HAS_DPKG:
            self.deb = shutil.move(clone / f"build/interlock_{VERSION}_all.deb", root / "i.deb")
            output_of("dpkg-deb", "--extract", self.deb, root / "deb")

        with tarfile.open(clone / f"build/interlock-{VERSION}.tar.gz") as archive:
            self.entries = archive.getmembers()
        output_of("tar", "-xf", clone / f"build/interlock-{VERSION}.tar.gz", cwd=root)
        unpacked = root / f"interlock-{VERSION}"
        self.packed = {str(path) for path in files_in(unpacked) if (unpacked / path).is_file()}
        # The same sources would give the same objects.
        (clone / "build").rename(unpacked / "build")
        shutil.rmtree(clone)
        make(unpacked, "install", f"DESTDIR={root}/tarball", "PREFIX=/usr")
        shutil.rmtree(unpacked)

    def interlock(self, prefix, *words, user=NOBODY, stdin="", **variables):
        # Root's own Python may be closed to other users.
        path = os.environ["PATH"] + os.pathsep + os.defpath
        return attempt(self.root / prefix / "bin/interlock", *words, cwd=self.desk, stdin=stdin,
                       variables={"PATH": path, "TMPDIR": str(self.scratch), **variables}, **user)


@pytest.fixture(scope="module")
def forms():
    # pytest's own folders are closed to other users.
    with tempfile.TemporaryDirectory(prefix="interlock test ") as root:
        os.chmod(root, 0o755)
        mask = os.umask(0o022)
        try:
            yield Forms(Path(root).resolve())
        finally:
            os.umask(mask)


def test_a_fresh_clone_runs_a_file_from_another_folder(forms):
    result = forms.from_clone
    assert (result.returncode, result.stdout) == (7, "clone 7\n"), result.stderr
    assert os.listdir(forms.desk) == ["hw.c"]


@pytest.mark.parametrize("prefix", [
    "installed", "tarball/usr", pytest.param("deb/usr", marks=needs_dpkg)])
def test_each_form_works_without_the_checkout(forms, prefix):
    before = files_in(forms.root / prefix)
    assert forms.interlock(prefix, "--version").stdout == f"interlock {VERSION}\n"
    assert "interlock run PROGRAM" in forms.interlock(prefix, "--help").stdout
    result = forms.interlock(prefix, "run", "-DNUMBER=3", "hw.c", "--", "a b")
    assert (result.returncode, result.stdout, result.stderr) == (3, "a b 3\n", "")
    assert files_in(forms.root / prefix) == before
    assert (os.listdir(forms.desk), os.listdir(forms.scratch)) == (["hw.c"], [])


def test_an_installed_copy_has_each_path_to_monitors_and_rcu(forms):
    for source in include_paths.write_programs(forms.root / "include paths"):
        result = forms.interlock("installed", "run", source)
        assert (result.returncode, result.stderr) == (0, ""), source.read_text()


def test_its_owner_gets_reports_and_writes_nothing(forms):
    before = files_in(forms.root / "installed")
    result = forms.interlock("installed", "run", "-DNUMBER=0", "hw.c", "--", "a", "b", user={})
    assert result.returncode == 123 and re.search(r"gate.* hw\.c:11\n", result.stderr)
    assert files_in(forms.root / "installed") == before


def test_a_file_dropped_into_user_bin_shows_up_in_the_shell(forms):
    result = forms.interlock("installed", "shell", stdin="dropped\n")
    assert result.returncode == 0 and "no Makefile names me\n" in result.stdout, result.stderr


def test_twenty_runs_at_once_do_not_collide(forms):
    def run(number):
        result = forms.interlock("installed", "run", "--cpus=1", "--timeout=0",
                                 f"-DNUMBER={number}", "hw.c", "--", f"run{number}")
        return result.returncode, result.stdout, result.stderr

    with ThreadPoolExecutor(20) as pool:
        assert list(pool.map(run, range(20))) == [(n, f"run{n} {n}\n", "") for n in range(20)]
    assert (os.listdir(forms.desk), os.listdir(forms.scratch)) == (["hw.c"], [])


def test_all_that_is_built_is_installed_with_its_sources(forms):
    home = forms.root / "installed/lib/interlock"
    assert {path for path in forms.built - set(files_in(home / "build"))
            if path.suffix != ".list"} == set()
    sources = {name for name in forms.tracked if re.match("(arch|boot|kernel|lib|user)/", name)}
    assert sources and [name for name in sources if not (home / name).exists()] == []


def test_the_compiler_is_found_at_run_time(forms):
    settings = (forms.root / "installed/lib/interlock/build/settings").read_text()
    assert "/" not in re.sub(r" -I(arch|lib|user)/\S+", "", settings)  # Those are from its root.
    folder = forms.root / "cross"
    folder.mkdir()
    (folder / "x86_64-elf-gcc").write_text("#!/bin/sh\necho the cross compiler ran; exit 1\n")
    (folder / "x86_64-elf-gcc").chmod(0o755)
    result = forms.interlock("installed", "run", "hw.c", user={},
                             PATH=f"{folder}{os.pathsep}{os.environ['PATH']}")
    assert result.returncode == 125 and "the cross compiler ran" in result.stderr


def test_the_tarball_holds_just_the_tracked_files(forms):
    assert forms.packed == forms.tracked
    assert {(entry.uid, entry.uname, entry.mode) for entry in forms.entries} == {
        (0, "", 0o644), (0, "", 0o755)}


@pytest.mark.parametrize("prefix, page, functions", [
    ("installed", "interlock.1", "site-functions"),
    pytest.param("deb/usr", "interlock.1.gz", "vendor-completions", marks=needs_dpkg)])
def test_man_and_the_shells_get_their_files(forms, prefix, page, functions):
    share = forms.root / prefix / "share"
    with (gzip.open if page.endswith(".gz") else open)(share / "man/man1" / page, "rt") as file:
        assert file.readline().startswith(".TH INTERLOCK 1 ")
    assert (share / "zsh" / functions / "_interlock").read_text().startswith("#compdef interlock")
    script = (share / "bash-completion/completions/interlock").read_text()
    assert "dropped" in script and script.replace(" dropped", "") == completion.for_bash()


def test_an_installed_tree_gives_grubs_licence(forms):
    notice = (forms.root / "installed/lib/interlock/NOTICE").read_text()
    assert "GNU General Public License, version 3" in notice
    assert re.search(r"Version: .*\d\.\d\d", notice)


@needs_dpkg
def test_the_deb_names_the_source_of_its_grub(forms):
    version = output_of("dpkg-query", "-Wf", "${source:Version}", "grub-pc-bin")
    assert output_of("dpkg-deb", "--field", forms.deb, "Built-Using") == f"grub2 (= {version})\n"
    notice = (forms.root / "deb/usr/share/doc/interlock/copyright").read_text()
    assert f"apt-get source grub2={version}\n" in notice


@needs_dpkg
def test_the_deb_gets_a_gdb_for_x86_on_any_host(forms):
    depends = output_of("dpkg-deb", "--field", forms.deb, "Depends").strip().split(", ")
    assert [name for name in depends if "gdb" in name] == ["gdb-multiarch"]


@needs_dpkg
def test_the_commands_of_the_debs_dependencies_are_enough(forms):
    assert output_of("dpkg-deb", "--field", forms.deb, "Version") == VERSION + "\n"
    providers = {}
    for row in output_of("dpkg-query", "-Wf", "${db:Status-Status} ${Package}, ${Provides}\n"
                         ).splitlines():
        status, *names = re.findall(r"(?:^|, |(?<=installed) )([a-z][\w.+-]*)", row)
        if status == "installed":
            providers.update(dict.fromkeys(names, names[0]))
    folder = forms.root / "commands"
    folder.mkdir()
    depends = output_of("dpkg-deb", "--field", forms.deb, "Depends")
    packages = [providers[name] for name in re.findall(r"[a-z][\w.+-]*", depends)
                if name in providers]
    # Debian's python3 gets its command from a package that it depends on.
    for path in map(Path, output_of("dpkg", "-L", "python3-minimal" * ("python3" in packages),
                                    *packages).splitlines()):
        if path.parent == Path("/usr/bin") and not (folder / path.name).exists():
            (folder / path.name).symlink_to(path)
    result = forms.interlock("deb/usr", "run", "-DNUMBER=0", "hw.c", "--", "a", "b",
                             PATH=str(folder))
    assert result.returncode == 123 and "hw.c:11" in result.stderr, result.stderr


def test_uninstall_removes_interlock_and_nothing_else(forms, tmp_path):
    prefix = shutil.copytree(forms.root / "installed", tmp_path / "prefix", symlinks=True)
    (prefix / "bin/other").touch()
    makefile = prefix / "lib/interlock/Makefile"
    makefile.touch()
    refused = attempt("make", "uninstall", f"PREFIX={prefix}", cwd=ROOT)
    assert refused.returncode != 0 and "is not an installed Interlock" in refused.stderr
    makefile.unlink()
    others_page = prefix / "share/man/man1/interlock.1"
    others_page.unlink()
    others_page.touch()
    make(ROOT, "uninstall", f"PREFIX={prefix}")
    assert set(map(str, files_in(prefix))) == {
        "bin", "bin/other", "lib", "share", "share/man", "share/man/man1",
        "share/man/man1/interlock.1", "share/bash-completion", "share/bash-completion/completions",
        "share/zsh", "share/zsh/site-functions"}
