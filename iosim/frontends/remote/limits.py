"""What bounds a remote client, and the password that admits it."""

import asyncio
import hmac
from collections import Counter
from dataclasses import dataclass, field

MOST_CONNECTIONS = 600  # to the whole server, logged in or not
MOST_ON_A_PORT = 16
MOST_CHANNELS = 4  # sessions within one SSH connection
LONGEST_LINE = 4096
MOST_UNREAD = 64 * 1024  # past this, we stop reading until the session has caught up
MOST_UNSENT = 1024 * 1024  # past this, a client that does not read is cut off
LOGIN_TIME, LOGIN_TRIES, FAILURE_DELAY = 60, 3, 1.0


@dataclass
class Gate:
    user: str
    password: str
    guards_telnet: bool
    open: Counter[int] = field(default_factory=Counter)  # connections, by port
    _queues: dict[str, asyncio.Lock] = field(default_factory=dict)

    def admit(self, port: int) -> bool:
        admitted = self.open[port] < MOST_ON_A_PORT and self.open.total() < MOST_CONNECTIONS
        self.open[port] += admitted
        return admitted

    def release(self, port: int) -> None:
        self.open[port] -= 1

    async def verify(self, address: str, user: str, password: str) -> bool:
        """Tries from one address wait in line, so that more connections do not mean more guesses."""
        async with self._queues.setdefault(address, asyncio.Lock()):
            pairs = ((user, self.user), (password, self.password))
            right = (
                sum(
                    hmac.compare_digest(
                        given.encode(errors="replace"), wanted.encode(errors="replace")
                    )
                    for given, wanted in pairs
                )
                == 2
            )
            await asyncio.sleep(0 if right else FAILURE_DELAY)
            return right
