"""The one error that the command explains to its user, and the statuses that the host gives."""

STATUS_TIME_LIMIT = 124
STATUS_FAILED_TO_RUN = 125


class Failure(Exception):
    """Interlock could not build or boot the program. The text names the cause."""


def missing_tool(name: str) -> Failure:
    return Failure(f"{name} is not installed, or not on PATH; tools/setup installs what is missing")
