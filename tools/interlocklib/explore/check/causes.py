"""The steps that brought a finding about. However much the table leaves out, these stay."""

from collections.abc import Iterator, Sequence

from . import steps
from .records import Event, Finding

LAST_READS = 3
FAILED_CALLS = 3


def find(events: Sequence[Event], finding: Finding, waits: Sequence[Event]) -> set[int]:
    """Gives their indexes."""
    def last(count: int, found: Iterator[Event]) -> list[Event]:
        return list(found)[-count:]

    causes = last(FAILED_CALLS, (event for event in events if steps.has_failed(event)))

    # How each object that the story ends on was made, ended, taken and last woken.
    for subject in {finding.address.value, *(wait.address.value for wait in waits)} - {0}:
        on_it = [event for event in events if event.address.value == subject]
        for actions in (("init",), ("destroy",), ("acquire", "acquire-shared"), ("release",),
                        ("signal", "broadcast"), ("write",) if finding.what != "race" else ()):
            causes += last(1, (event for event in on_it if event.action in actions))

    # An object that is set up after its first use, or is shared although it has several units.
    used = set()
    for event in events:
        lets_in_many = event.kind == steps.SEMAPHORE and event.value.value > 1
        if event.action == "init" and (event.address.value in used
                                       or (lets_in_many and finding.what == "race")):
            causes.append(event)
        if event.action not in steps.ACCESSES and event.kind:
            used.add(event.address.value)

    # Where the memory went.
    address = finding.address
    if address.kind == "block":
        causes += last(1, (event for event in events if event.action == "free"
                           and event.address.value == address.details[0]))
    if finding.what in ("dead-frame", "ended-stack") and address.details:
        causes += last(1, (event for event in events if event.action in ("return", "end")
                           and event.thread == address.details[0] + 1))

    # Who wrote what the failing thread read last.
    reads = (event for event in events if event.thread == finding.thread
             and event.action == "read" and not steps.is_on_own_stack(event))
    for read in last(LAST_READS, reads) if finding.what != "race" and not waits else []:
        causes += last(1, (event for event in events if event.writes and event.index < read.index
                           and event.address.value == read.address.value))
    return {event.index for event in causes}
