"""The one error that the command explains to its user, and the statuses that the host gives."""

from pathlib import Path

STATUS_TIME_LIMIT = 124
STATUS_FAILED_TO_RUN = 125


class Failure(Exception):
    """Interlock could not build or boot the program. The text names the cause."""


def missing_tool(name: str) -> Failure:
    setup = Path(__file__).resolve().parents[1] / "setup"
    return Failure(f"{name} is not installed, or not on PATH; {setup} installs what is missing")
