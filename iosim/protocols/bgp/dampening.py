"""Route flap dampening (RFC 2439), with Cisco's penalties."""

import math
from collections.abc import Callable

from iosim.kernel.calendar import Scheduler
from iosim.kernel.units import MINUTE
from iosim.protocols.bgp.config import Dampening

WITHDRAWAL, ATTRIBUTE_CHANGE = 1000, 500


def ceiling(parameters: Dampening) -> int:
    """The penalty that takes the longest allowed time to decay to the reuse limit."""
    return int(parameters.reuse * 2 ** min(20.0, parameters.longest / parameters.half_life))


class Penalty:
    """One path's record. `changed` is called when it is reused, and when it is `forgotten`."""

    def __init__(
        self, scheduler: Scheduler, parameters: Dampening, changed: Callable[[], None]
    ) -> None:
        self.parameters = parameters
        self.flaps = 0
        self.suppressed = self.forgotten = False
        self.since = self._updated = scheduler.now
        self._value = 0.0
        self._scheduler, self._changed = scheduler, changed
        self.timer = scheduler.timer(self._decayed)

    @property
    def value(self) -> float:
        half_lives = (self._scheduler.now - self._updated) / (self.parameters.half_life * MINUTE)
        return self._value * math.exp2(-half_lives)

    def add(self, amount: int) -> None:
        self._value = min(ceiling(self.parameters), self.value + amount)
        self._updated = self._scheduler.now
        self.flaps += 1
        self.suppressed |= self._value > self.parameters.suppress
        self._wait()

    def forget(self) -> None:
        self.suppressed, self.forgotten = False, True
        self.timer.stop()

    def _wait(self) -> None:
        limit = self.parameters.reuse / (1 if self.suppressed else 2)
        half_lives = max(0.0, math.log2(self.value / limit))
        # In whole seconds, so that no platform's floating point can move an event.
        seconds = math.ceil(round(half_lives * self.parameters.half_life * 60, 3))
        self.timer.start(seconds * MINUTE // 60, significant=self.suppressed)

    def _decayed(self) -> None:
        if self.suppressed:
            self.suppressed = False
            self._wait()
        else:
            self.forget()
        self._changed()
