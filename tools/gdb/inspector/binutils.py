"""Runs the binutils that built the kernel."""

import subprocess

_prefix = ""


def remember(prefix: str) -> None:
    global _prefix
    _prefix = prefix


def run(name: str, *words: str, text: str = "") -> str:
    """`text` is the tool's standard input. Gives its standard output."""
    return subprocess.run([_prefix + name, *words], input=text, stdout=subprocess.PIPE, check=True,
                          text=True, errors="replace").stdout
