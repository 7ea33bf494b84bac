"""The manual page, in man(7)'s macros. It says what each command's --help says."""

import argparse
import datetime
import os
import time
from collections.abc import Iterable, Iterator

from .. import VERSION, command
from ..options import Parser

ENVIRONMENT_HEADING = "environment:"

# Left alone, roff takes these for its own, or sets them as signs that a shell does not know.
ESCAPES = str.maketrans({"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", '"': r"\(dq"})


def page() -> str:
    parsers = {name: command.load(name).make_parser() for name in command.COMMANDS}
    lines = [f'.TH INTERLOCK 1 {_date()} "Interlock {VERSION}" "User Commands"',
             ".SH NAME", r"interlock \- run, check and debug C programs on a teaching kernel",
             ".SH SYNOPSIS", *_verbatim([*map(_usage, parsers.values()), "interlock --version"]),
             ".SH DESCRIPTION", _escaped(command.DESCRIPTION), ".SH COMMANDS"]
    # Most commands read the same variables, so those are told once.
    variables: dict[str, None] = {}
    for parser in parsers.values():
        lines += [f".SS {_escaped(_usage(parser))}", _escaped(parser.description or "")]
        for argument in parser.arguments():
            lines += [".TP", _heading(argument), _escaped((argument.help or "") % vars(argument))]
        for paragraph in filter(None, (parser.epilog or "").split("\n\n")):
            first, *rest = paragraph.splitlines()
            if first == ENVIRONMENT_HEADING:
                variables.update(dict.fromkeys(rest))
            else:
                lines += [".PP", *(_verbatim([first, *rest]) if rest else [_escaped(first)])]
    lines += [".SH ENVIRONMENT", *_variables(variables),
              ".SH SEE ALSO", "The full manual is in", ".I lib/interlock/docs/",
              "under the prefix of the installation, such as", ".IR /usr ."]
    return "\n".join(lines) + "\n"


def _date() -> str:
    seconds = float(os.environ.get("SOURCE_DATE_EPOCH") or time.time())
    return datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc).date().isoformat()


def _usage(parser: Parser) -> str:
    return ((parser.usage or "") % {"prog": parser.prog}).strip()


def _heading(argument: argparse.Action) -> str:
    words = [", ".join(rf"\fB{_escaped(flag)}\fR" for flag in argument.option_strings)]
    if argument.nargs != 0:
        value = argument.metavar or "|".join(map(str, argument.choices or [argument.dest.upper()]))
        words.append(rf"\fI{_escaped(str(value))}\fR")
    return " ".join(words).strip()


def _variables(rows: Iterable[str]) -> Iterator[str]:
    for row in rows:
        names, _, meaning = row.strip().partition("  ")
        yield from (".TP", f".B {_escaped(names)}", _escaped(meaning.strip()))


def _verbatim(lines: Iterable[str]) -> list[str]:
    return [".nf", *map(_escaped, lines), ".fi"]


def _escaped(text: str) -> str:
    """A line that begins with a dot would be a request."""
    return "\n".join(r"\&" * line.startswith(".") + line
                     for line in text.translate(ESCAPES).splitlines())
