"""All that was done to a lab, and when. Since the rest follows from the seed, this is its state."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from iosim.kernel.units import duration

if TYPE_CHECKING:
    from iosim.lab.console import Console

# What a seat can do. A NOTE is a lab command that changed nothing in the network.
LINE, LAB, NOTE, CONFIGURE, END, CANCEL = "line", "lab", "note", "configure", "end", "cancel"
ACTS = (LINE, LAB, NOTE, CONFIGURE, END, CANCEL)


class Moment(NamedTuple):
    """A time, and how far through that time's events and scheduled commands the lab had got."""

    time: int
    pending: tuple[int, int] | None = None  # the origin and sequence of the first event not yet run
    appointments: int | None = None  # how many had been kept; None for all that are due


class Seat(NamedTuple):
    """Where somebody types: as much of it as changes what a command does."""

    number: int
    interactive: bool = False
    line: str = "console"
    user: str = ""


class Act(NamedTuple):
    moment: Moment
    seat: Seat
    router: str
    kind: str
    text: str = ""
    looked: bool = False  # a `show`, which tells what the lab was like at that time

    @property
    def typed(self) -> str:
        return {CONFIGURE: "configure terminal", END: "end", CANCEL: "^C"}.get(self.kind, self.text)


class Point(NamedTuple):
    """A place in a history, to go back to."""

    acts: int  # how many had been done
    moment: Moment


@dataclass
class History:
    acts: list[Act] = field(default_factory=list)
    marks: dict[str, Point] = field(default_factory=dict)
    seats: int = 0
    # The consoles that the latest rewind typed on, for the real ones to take over from.
    stand_ins: dict[Seat, "Console"] = field(default_factory=dict)

    def until(self, time: int) -> Point:
        """Of what was typed at that very time, all up to the last `show` stays."""
        count = sum(act.moment.time <= time for act in self.acts)
        while (
            count and self.acts[count - 1].moment.time == time and not self.acts[count - 1].looked
        ):
            count -= 1
        if count and self.acts[count - 1].moment.time == time:
            return Point(count, self.acts[count - 1].moment)
        return Point(count, Moment(time))

    def script(self, now: int) -> list[str]:
        """For `iosim run --cold`."""
        lines, time, router = [], 0, ""
        for act in self.acts:
            if act.kind == CANCEL or (act.kind == NOTE and act is not self.acts[-1]):
                continue
            lines += [f"lab advance {duration(act.moment.time - time)}"] * (act.moment.time > time)
            lines += [f"lab connect {act.router}"] * (act.router != router)
            lines.append(act.typed)
            time, router = act.moment.time, act.router
        return lines + [f"lab advance {duration(now - time)}"] * (now > time)
