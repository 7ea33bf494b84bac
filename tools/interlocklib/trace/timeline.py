"""--timeline: the history as one SVG picture, with a lane for each thread."""

import html
import itertools
import math
from collections.abc import Iterator
from typing import Optional

from ..printing import one_line
from . import window as windows
from .events import VERSION
from .history import BLOCKED, READY, RUNNING, History, Lock, Span, Thread, duration

# What still makes a readable slide. The picture says what it leaves out.
LANES_MAX = 16
SPANS_MAX = 400
HOLD_ROWS_MAX = 4

# In pixels.
WIDTH, MARGIN, RIGHT = 1280, 24, 1250
LEFT_LEAST, LEFT_MOST = 190, 330
BOOST_HEIGHT, STATE_HEIGHT, HOLD_HEIGHT, GAP = 19, 26, 20, 7
LETTER_WIDTH = 0.6  # Of the font's size: an estimate on the safe side.

INK, FAINT, RULE, BOOST = "#1f2933", "#5f6b76", "#d9dee3", "#c2255c"
STATE_COLOURS = {RUNNING: "#1b7f5c", READY: "#ffd98a", BLOCKED: "#e3e7eb"}
LOCK_COLOURS = ("#1c64b8", "#7a4bb3", "#b45309", "#0e7490", "#5b6b1a", "#8a3b3b", "#475569")

ELSEWHERE = "--window chooses another part, and --html has it all."


class Timeline:
    def __init__(self, history: History, window: Optional[tuple[int, int]],
                 has_failed: bool) -> None:
        self._history = history
        self._parts: list[str] = []
        self._labels: list[tuple[float, float, str, str, str]] = []
        self._notes: list[str] = []
        threads = [thread for thread in history.threads if thread.process]
        self._start, self._end = window or self._choose_window(threads, has_failed)
        threads = [thread for thread in threads
                   if self._shows(thread.start, thread.end or history.end)]
        if len(threads) > LANES_MAX:
            self._notes.append(f"Only the first {LANES_MAX} of {len(threads)} threads are shown.")
        self._threads = sorted(threads[:LANES_MAX],
                               key=lambda thread: -self._usual_priority(thread))
        times = [change.time for change in windows.changes_of(history, self._threads)
                 if self._start < change.time < self._end]
        if len(times) > SPANS_MAX:
            self._end = times[SPANS_MAX]
            self._notes.append(f"The picture stops after {SPANS_MAX} changes. {ELSEWHERE}")
        self._scale = windows.Scale(self._start, self._end, () if window else times)
        widest = max((len(thread.title) for thread in self._threads), default=0)
        self._left = min(max(MARGIN + math.ceil(widest * 17 * LETTER_WIDTH) + 6, LEFT_LEAST),
                         LEFT_MOST)
        self._colours: dict[Lock, str] = {}

    def render(self, title: str, ending: str) -> str:
        self._text(MARGIN, 38, _fit(title, WIDTH - 2 * MARGIN, 22), 22, bold=True)
        y = 56
        centres = {}
        for thread in self._threads:
            centres[thread], y = self._lane(thread, y)
        self._mark_squeezes(56, y)
        self._arrows(centres)
        # Each on a halo of its bar's colour, so that no arrow strikes it through.
        for x, baseline, label, ink, fill in self._labels:
            self._parts.append(f'<g stroke="{fill}" stroke-width="3" stroke-linejoin="round">')
            self._text(x, baseline, label, 14, fill)
            self._parts.append("</g>")
            self._text(x, baseline, label, 14, ink)
        self._axis(y)
        y = self._legend(y + 48)
        if self._history.dropped:
            self._notes.append(f"The trace filled up: {self._history.dropped} later events "
                               "were dropped.")
        if self._start > 0 or self._end < self._history.end:
            self._notes.insert(0, f"From {duration(self._start)} to {duration(self._end)} of the "
                               f"{duration(self._history.end)} traced.")
        for note in filter(None, [ending, *dict.fromkeys(self._notes)]):
            y += 22
            self._text(MARGIN, y, note, 14, BOOST if note == ending else FAINT)
        height = y + 16
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
            f'viewBox="0 0 {WIDTH} {height}" data-interlock-trace-version="{VERSION}" '
            'font-family="Helvetica, Arial, DejaVu Sans, sans-serif">',
            f"<title>{_escape(title)}</title>",
            f'<rect width="{WIDTH}" height="{height}" fill="white"/>', *self._parts, "</svg>\n"])

    def _choose_window(self, threads: list[Thread], has_failed: bool) -> tuple[int, int]:
        start, end, is_whole = windows.choose(self._history, threads, has_failed)
        if not is_whole:
            self._notes.append(f"The picture has {windows.CHANGES_SHOWN} changes. {ELSEWHERE}")
        return start, end

    def _priorities(self, thread: Thread) -> Iterator[tuple[int, int, int, int]]:
        """The start, end, effective and base priority of each stretch in the window."""
        for start, end, effective, base in thread.stretches(self._history.end):
            if self._shows(start, end):
                yield max(start, self._start), min(end, self._end), effective, base

    def _usual_priority(self, thread: Thread) -> int:
        return max(((end - start, base) for start, end, _, base in self._priorities(thread)),
                   default=(0, 0))[1]

    def _lane(self, thread: Thread, top: int) -> tuple[int, int]:
        """Gives the middle of the bar of states, and the lane's bottom."""
        self._line(MARGIN, top, RIGHT, top, RULE)
        y = top + GAP
        boosts = [(start, end, effective) for start, end, effective, base
                  in self._priorities(thread) if effective > base]
        for start, end, effective in boosts:
            self._bar(start, end, y, BOOST_HEIGHT - 1, BOOST, "white",
                      f"boosted to {effective}", f"↑{effective}")
        y += BOOST_HEIGHT if boosts else 0

        self._text(MARGIN, y + 17, _fit(thread.title, self._left - MARGIN, 17), 17, bold=True)
        self._text(MARGIN, y + 35, f"priority {self._usual_priority(thread)}", 14, FAINT)
        for span in thread.states:
            if self._shows(span.start, span.end):
                self._bar(span.start, span.end, y, STATE_HEIGHT, STATE_COLOURS[span.state],
                          "white" if span.state == RUNNING else INK, span.text, span.state)
        rows = self._holds(thread, y + STATE_HEIGHT + 1)
        return y + STATE_HEIGHT // 2, y + STATE_HEIGHT + max(rows * HOLD_HEIGHT, 12) + GAP

    def _holds(self, thread: Thread, y: int) -> int:
        """Puts each hold in the first row that is free, and gives the number of rows."""
        holds: list[tuple[Span, Lock]] = [
            (hold, lock) for lock in self._history.locks for hold in lock.holds
            if hold.thread is thread and self._shows(hold.start, hold.end)]
        row_ends: dict[int, int] = {}
        for hold, lock in sorted(holds, key=lambda pair: pair[0].start):
            row = next(row for row in itertools.count() if row_ends.get(row, 0) <= hold.start)
            if row == HOLD_ROWS_MAX:
                self._notes.append(f"Only {HOLD_ROWS_MAX} of a thread's locks are shown at once.")
                continue
            row_ends[row] = hold.end
            colour = self._colours.setdefault(
                lock, LOCK_COLOURS[len(self._colours) % len(LOCK_COLOURS)])
            self._bar(hold.start, hold.end, y + row * HOLD_HEIGHT, HOLD_HEIGHT - 1, colour, "white",
                      lock.hold_text(hold), lock.name)
        return len(row_ends)

    def _mark_squeezes(self, top: int, bottom: int) -> None:
        for start, end in self._scale.squeezed:
            x = (self._x(start) + self._x(end)) / 2
            self._parts.append(
                f'<path d="M{x:.1f} {top}V{bottom + 6}" stroke="white" stroke-width="5">'
                f"<title>{duration(end - start)} with no change</title></path>"
                f'<path d="M{x - 5:.1f} {bottom + 6}l4 -12m2 12l4 -12" stroke="{FAINT}"/>')
            self._notes.append("Each cut in the axis shortens a stretch in which nothing changes.")

    def _arrows(self, centres: dict[Thread, int]) -> None:
        for time, waker, woken in self._history.wakes:
            if self._start <= time <= self._end and waker in centres and woken in centres:
                edge = math.copysign(STATE_HEIGHT / 2, centres[woken] - centres[waker])
                self._arrow(self._x(time), centres[waker] + edge, centres[woken] - edge)

    def _arrow(self, x: float, start: float, end: float) -> None:
        back = math.copysign(7, start - end)
        self._line(x, start, x, end + back, INK)
        self._parts.append(f'<path d="M{x:.1f} {end:g}l-3.5 {back:g}h7z" fill="{INK}"/>')

    def _axis(self, y: int) -> None:
        self._line(MARGIN, y, RIGHT, y, FAINT)
        length = self._end - self._start
        step = next(digit * 10 ** power for power in itertools.count() for digit in (1, 2, 5)
                    if digit * 10 ** power * 10 >= length)
        step = max(step // 100, 1) if self._scale.squeezed else step
        free = 0.0
        for time in range(-(-self._start // step) * step, self._end + 1, step):
            x, label = self._x(time), f"{time / 1e6:.12g} ms"
            half = len(label) * 14 * LETTER_WIDTH / 2
            if x - half >= free and not any(start < time < end
                                            for start, end in self._scale.squeezed):
                self._line(x, y, x, y + 6, FAINT)
                self._text(min(x - half, WIDTH - 2 * half), y + 23, label, 14, FAINT)
                free = x + half + (40 if self._scale.squeezed else 4)

    def _legend(self, y: int) -> int:
        """Gives its bottom."""
        x: float = MARGIN
        entries = [*STATE_COLOURS.items(), ("inherited priority", BOOST), ("wakes", "")]
        locks = [(_fit(f"holds {lock.name}", 200, 15), colour)
                 for lock, colour in self._colours.items()]
        if len(locks) > len(LOCK_COLOURS):
            locks = [("holds a lock (several locks share each colour)", LOCK_COLOURS[0])]
        for label, colour in entries + locks:
            width = 48 + len(label) * 15 * LETTER_WIDTH
            if x + width > WIDTH:
                x, y = MARGIN, y + 26
            if colour:
                self._parts.append(
                    f'<rect x="{x:.1f}" y="{y}" width="24" height="18" fill="{colour}"/>')
            else:
                self._arrow(x + 16, y + 18, y)
            self._text(x + 31, y + 14, label, 15)
            x += width
        return y + 24

    def _bar(self, start: int, end: int, y: int, height: int, fill: str, ink: str,
             *labels: str) -> None:
        """Shows the first label that fits. The first is also the tooltip."""
        x = self._x(start)
        width = max(self._x(end) - x, 0.8)
        self._parts.append(f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" '
                           f'fill="{fill}"><title>{_escape(labels[0])}</title></rect>')
        for label in labels:
            if len(label) * 14 * LETTER_WIDTH + 6 <= width:
                self._labels.append((x + 6, y + height / 2 + 5, label, ink, fill))
                return

    def _text(self, x: float, y: float, text: str, size: int, colour: str = INK,
              bold: bool = False) -> None:
        weight = ' font-weight="bold"' if bold else ""
        self._parts.append(f'<text x="{x:.1f}" y="{y:g}" font-size="{size}" fill="{colour}"'
                           f'{weight}>{_escape(text)}</text>')

    def _line(self, x1: float, y1: float, x2: float, y2: float, colour: str) -> None:
        self._parts.append(f'<path d="M{x1:.1f} {y1:g}L{x2:.1f} {y2:g}" stroke="{colour}"/>')

    def _shows(self, start: int, end: int) -> bool:
        return start < self._end and end > self._start

    def _x(self, time: int) -> float:
        return self._left + (RIGHT - self._left) * self._scale.share(time)


def _fit(text: str, width: int, size: int) -> str:
    room = int(width / size / LETTER_WIDTH)
    return text if len(text) <= room else text[:room - 1] + "…"


def _escape(text: str) -> str:
    return html.escape(one_line(text))
