"""Fragmentation and reassembly. It is rare, so it works on the encoded bytes."""

from iosim.net.address import IPV4
from iosim.net.packets import Fragment, IpPacket, Raw
from iosim.net.wire import MalformedPacket, decode_payload, encode

_MOST_HELD = 64


def split(packet: IpPacket, mtu: int, ident: int) -> list[IpPacket]:
    data = encode(packet.payload, packet)
    room = max(8, (mtu - packet.family.header_size - (0 if packet.family is IPV4 else 8)) // 8 * 8)
    ident, base, more = packet.fragment or (ident, 0, False)
    return [
        packet._replace(
            payload=Raw(data[start : start + room], packet.significant),
            fragment=Fragment(ident, base + start, more or start + room < len(data)),
        )
        for start in range(0, len(data), room)
    ]


class Reassembler:
    __slots__ = ("_held",)

    def __init__(self) -> None:
        self._held: dict[tuple[int, int, int], dict[int, IpPacket]] = {}

    def add(self, packet: IpPacket) -> IpPacket | None:
        """The whole packet, once this was its last missing piece."""
        assert packet.fragment
        key = (packet.source, packet.destination, packet.fragment.ident)
        pieces = self._held.setdefault(key, {})
        pieces[packet.fragment.offset] = packet
        if len(self._held) > _MOST_HELD:
            del self._held[next(iter(self._held))]
        data = b""
        while (piece := pieces.get(len(data))) and piece.fragment and piece.payload.size:
            data += encode(piece.payload)
            if not piece.fragment.more:
                self._held.pop(key, None)
                try:
                    return decode_payload(packet._replace(payload=Raw(data), fragment=None))
                except MalformedPacket:
                    break
        return None
