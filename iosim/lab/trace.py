"""The latest frames that crossed a lab's links, for `lab trace`."""

from collections import deque
from typing import NamedTuple

from iosim.kernel.calendar import Calendar
from iosim.net.link import Port
from iosim.net.packets import Frame

KEPT = 2000


class Crossing(NamedTuple):
    time: int
    sender: Port
    receiver: Port
    frame: Frame


class Trace:
    """Hellos are kept apart, so that they never push out what led to the present state."""

    def __init__(self, calendar: Calendar) -> None:
        self._calendar = calendar
        # By receiver: the order in which routers run within an instant must not decide what is kept.
        self._kept: dict[tuple[str, bool], deque[tuple[int, Port, Port, Frame]]] = {}
        self.depth = KEPT

    def __call__(self, sender: Port, receiver: Port, frame: Frame, significant: bool) -> None:
        if (kept := self._kept.get((receiver.router, significant))) is None:
            kept = self._kept[receiver.router, significant] = deque(maxlen=self.depth)
        kept.append((self._calendar.now, sender, receiver, frame))

    def crossings(self) -> list[Crossing]:
        every = [Crossing(*each) for _, kept in sorted(self._kept.items()) for each in kept]
        return sorted(every, key=lambda each: (each.time, each.sender.scheduler.index))
