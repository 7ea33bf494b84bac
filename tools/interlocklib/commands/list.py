"""`interlock list`."""

from ..options import Parser
from ..tree import bundled_sources, summary

SYNOPSIS = "list", "name the bundled programs"


def make_parser() -> Parser:
    return Parser("list", "", "Prints each bundled program's name and summary.")


def main(words: list[str]) -> int:
    make_parser().parse_args(words)
    sources = bundled_sources()
    width = max(map(len, sources), default=0)
    for name, source in sources.items():
        print(f"{name:{width}}  {summary(source)}".rstrip())
    return 0
