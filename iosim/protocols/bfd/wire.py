"""The bytes of BFD packets."""

import struct

from iosim.net.packets import IpPacket
from iosim.net.wire import UDP_DECODERS, MalformedPacket, decoder, encode
from iosim.protocols.bfd.packets import CONTROL_PORT, ECHO_PORT, Control, Echo, State

_CONTROL, _ECHO = "!BBBBIIIII", "!4xII"


@encode.register
def encode_control(packet: Control, ip: IpPacket | None = None) -> bytes:
    first, second = 1 << 5 | packet.diagnostic, packet.state << 6 | packet.flags
    fixed = struct.pack(_CONTROL, first, second, packet.multiplier, packet.size, *packet[4:9])
    return fixed + packet.authentication


@decoder
def decode_control(data: bytes) -> Control:
    first, second, multiplier, length, *words = struct.unpack_from(_CONTROL, data)
    if first >> 5 != 1 or not 24 <= length <= len(data):
        raise MalformedPacket("not a BFD version 1 packet")
    return Control._make(
        [first & 31, State(second >> 6), second & 63, multiplier, *words, data[24:length]]
    )


@encode.register
def _echo(packet: Echo, ip: IpPacket | None = None) -> bytes:
    return struct.pack(_ECHO, *packet)


@decoder
def _decode_echo(data: bytes) -> Echo:
    return Echo(*struct.unpack_from(_ECHO, data))


UDP_DECODERS.update({CONTROL_PORT: decode_control, ECHO_PORT: _decode_echo})
