"""--stats: a table of the locks, with those that cost the most waiting first."""

from ..report import align
from .history import History, Span, duration

HEADINGS = ("lock", "kind", "acquired", "contended", "total wait", "longest wait", "total hold",
            "longest hold")


def render(history: History) -> str:
    if not history.locks:
        return "No lock was used.\n"
    rows = [HEADINGS, *(
        (lock.name, lock.kind, str(lock.acquisitions), str(len(lock.waits)),
         *_times(lock.waits), *_times(lock.holds))
        for lock in sorted(history.locks, key=lambda lock: -sum(_lengths(lock.waits))))]
    return align("".join(" \t".join(row) + "\n" for row in rows))


def _lengths(spans: list[Span]) -> list[int]:
    return [span.end - span.start for span in spans]


def _times(spans: list[Span]) -> tuple[str, str]:
    lengths = _lengths(spans)
    return (duration(sum(lengths)), duration(max(lengths))) if lengths else ("-", "-")
