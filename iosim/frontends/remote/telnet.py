"""The telnet server (RFC 854), with its echo and window-size options."""

import asyncio
from contextlib import suppress
from typing import cast

from iosim.frontends.remote import limits
from iosim.frontends.remote.limits import Gate
from iosim.frontends.remote.terminal import Terminal
from iosim.frontends.remote.visit import Seat, Visit
from iosim.router.router import User

IAC, DONT, DO, WONT, WILL, SB, INTERRUPT, SE = 255, 254, 253, 252, 251, 250, 244, 240
ECHO, SUPPRESS_GO_AHEAD, WINDOW_SIZE = 1, 3, 31
_OFFERS = ((WILL, ECHO), (WILL, SUPPRESS_GO_AHEAD), (DO, WINDOW_SIZE))
_LONGEST_OPTION = 256


class TelnetConnection(asyncio.Protocol):
    def __init__(self, seat: Seat, port: int, gate: Gate, tasks: set[asyncio.Task[None]]) -> None:
        self._seat, self._port, self._gate, self._tasks = seat, port, gate, tasks
        self._terminal = Terminal(self)
        self._rest = b""
        self._answered = set(_OFFERS)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        if not self._gate.admit(self._port):
            self.send(b"% Too many sessions\r\n")
            transport.close()
            return
        self.send(b"".join(bytes([IAC, *offer]) for offer in _OFFERS))
        self._tasks.add(task := asyncio.create_task(self._serve()))
        task.add_done_callback(self._tasks.discard)

    async def _serve(self) -> None:
        address = (self._transport.get_extra_info("peername") or ["?"])[0]
        try:
            with suppress(EOFError, TimeoutError):
                if not self._gate.guards_telnet or await asyncio.wait_for(
                    self._log_in(address), limits.LOGIN_TIME
                ):
                    await Visit(
                        self._seat,
                        self._terminal,
                        User(self._gate.user * self._gate.guards_telnet, address),
                    ).run()
        finally:
            self._gate.release(self._port)
            self._transport.close()
            asyncio.get_running_loop().call_later(
                5, self._transport.abort
            )  # if it never reads the rest

    async def _log_in(self, address: str) -> bool:
        terminal = self._terminal
        terminal.write(f"{self._seat.banner('login')}\nUser Access Verification\n\n")
        for _ in range(limits.LOGIN_TRIES):
            while not (user := (await terminal.read("Username: ")).text.strip()):
                await asyncio.sleep(0)
            if await self._gate.verify(
                address, user, (await terminal.read("Password: ", hidden=True)).text
            ):
                return True
            terminal.write("% Login invalid\n\n")
        return False

    def data_received(self, data: bytes) -> None:
        data, keys, at = self._rest + data, bytearray(), 0
        while (found := data.find(IAC, at)) >= 0:
            keys += data[at:found]
            at, command = found, data[found + 1 : found + 2] or bytes([WILL])
            end = (
                data.find(bytes([IAC, SE]), at) + 2
                if command[0] == SB
                else at + (3 if WILL <= command[0] <= DONT else 2)
            )
            if not at + 2 <= end <= len(data):
                break
            keys += self._command(data[at + 1 : end])
            at = end
        else:
            keys, at = keys + data[at:], len(data)
        self._rest = data[at:]
        if len(self._rest) > _LONGEST_OPTION:
            self.abort()
        self._terminal.feed(bytes(keys))

    def _command(self, command: bytes) -> bytes:
        """Returns the key that it stands for, if any."""
        if command[:2] == bytes([SB, WINDOW_SIZE]):
            self._terminal.rows = (
                int.from_bytes(command.replace(b"\xff\xff", b"\xff")[4:6]) or self._terminal.rows
            )
        elif (
            command[0] in (DO, WILL)
            and (pair := (DO + WILL - command[0], command[1])) not in self._answered
        ):
            self._answered.add(pair)
            self.send(bytes([IAC, WONT if command[0] == DO else DONT, command[1]]))
        return b"\x03" if command[0] == INTERRUPT else b""

    def eof_received(self) -> bool:
        self._terminal.end(lost=False)
        return True

    def connection_lost(self, error: Exception | None) -> None:
        self._terminal.end()

    def send(self, data: bytes) -> None:
        if not self._transport.is_closing():
            self._transport.write(data)

    def unsent(self) -> int:
        return self._transport.get_write_buffer_size()

    def pause_reading(self) -> None:
        self._transport.pause_reading()

    def resume_reading(self) -> None:
        self._transport.resume_reading()

    def abort(self) -> None:
        self._transport.abort()
