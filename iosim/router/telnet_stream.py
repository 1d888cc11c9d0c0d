"""What both ends of a telnet connection between routers do: they take turns to send text."""

from typing import NamedTuple

from iosim.net.packets import IpPacket, Payload
from iosim.net.tcp_connection import Connection
from iosim.net.wire import encode

PORT = 23
_GO_AHEAD = b"\xff\xf9"  # telnet's own sign that it is the other end's turn


class Text(NamedTuple):
    data: bytes

    @property
    def size(self) -> int:
        return len(self.data)

    @property
    def significant(self) -> bool:
        return False

    def describe(self) -> str:
        return "TCP telnet data"


@encode.register
def _text(text: Text, ip: IpPacket | None = None) -> bytes:
    return text.data


class End:
    connection: Connection

    def __init__(self) -> None:
        self._heard = b""

    def say(self, text: str, *, over: bool = True) -> None:
        if data := text.encode(errors="replace").replace(b"\n", b"\r\n") + _GO_AHEAD * over:
            self.connection.send(Text(data))

    def split(self, stream: bytes) -> tuple[list[Payload], bytes]:
        return [Text(stream)], b""

    def received(self, message: Payload) -> None:
        assert isinstance(message, Text)
        *turns, self._heard = (self._heard + message.data).split(_GO_AHEAD)
        for turn in turns:
            self.take_turn(_decoded(turn))

    @property
    def unfinished_turn(self) -> str:
        return _decoded(self._heard)

    def take_turn(self, text: str) -> None:
        raise NotImplementedError


def _decoded(data: bytes) -> str:
    return data.decode(errors="replace").replace("\r\n", "\n")
