"""BFD's control packet (RFC 5880 section 4.1), and IOS's echo."""

from enum import IntEnum
from typing import NamedTuple

CONTROL_PORT, ECHO_PORT = 3784, 3785
POLL, FINAL, INDEPENDENT, AUTHENTICATED, DEMAND = 0x20, 0x10, 0x08, 0x04, 0x02


class State(IntEnum):
    AdminDown = 0
    Down = 1
    Init = 2
    Up = 3


class Diagnostic(IntEnum):
    NONE = 0
    DETECT_TIMER_EXPIRED = 1
    ECHO_FAILURE = 2
    RX_DOWN = 3
    ADMIN_DOWN = 7


class Control(NamedTuple):
    """Intervals are in microseconds."""

    diagnostic: int
    state: State
    flags: int
    multiplier: int
    my_discriminator: int
    your_discriminator: int
    desired_tx: int
    required_rx: int
    required_echo_rx: int
    authentication: bytes = b""

    @property
    def size(self) -> int:
        return 24 + len(self.authentication)

    @property
    def significant(self) -> bool:
        return bool(self.flags & FINAL) or self.state is State.AdminDown

    def describe(self) -> str:
        return f"BFD {self.state.name}{' Poll' * bool(self.flags & POLL)}{' Final' * bool(self.flags & FINAL)}"


class Echo(NamedTuple):
    discriminator: int
    sequence: int

    @property
    def size(self) -> int:
        return 12

    @property
    def significant(self) -> bool:
        return False

    def describe(self) -> str:
        return "BFD Echo"
