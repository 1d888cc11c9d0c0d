"""Keyed MD5 and SHA-1, plain and meticulous (RFC 5880 section 6.7)."""

import hashlib
import struct
from datetime import datetime

from iosim.protocols.bfd.config import Method
from iosim.protocols.bfd.packets import AUTHENTICATED, Control
from iosim.protocols.bfd.wire import encode_control
from iosim.routing.keys import KeyChains

KINDS = {"md5": 2, "meticulous-md5": 3, "sha-1": 4, "meticulous-sha-1": 5}
_HEADER = "!BBBxI"


def _signed(packet: Control, kind: str, key_id: int, key: str, sequence: int) -> Control:
    algorithm, size = ("md5", 16) if kind.endswith("md5") else ("sha1", 20)
    header = struct.pack(_HEADER, KINDS[kind], 8 + size, key_id & 0xFF, sequence & 0xFFFFFFFF)
    secret = key.encode()[:size].ljust(size, b"\0")
    packet = packet._replace(flags=packet.flags | AUTHENTICATED, authentication=header + secret)
    digest = hashlib.new(algorithm, encode_control(packet), usedforsecurity=False).digest()
    return packet._replace(authentication=header + digest)


def sign(
    packet: Control, method: Method | None, chains: KeyChains, date: datetime, sequence: int
) -> Control | None:
    """None if there is no live key, and then nothing is sent."""
    if not method:
        return packet
    key = chains.sending_key(method.chain, date)
    return _signed(packet, method.kind, *key, sequence) if key else None


def is_authentic(packet: Control, method: Method | None, chains: KeyChains, date: datetime) -> bool:
    if not method or len(packet.authentication) < 8:
        return not method and not packet.authentication
    _, _, key_id, sequence = struct.unpack_from(_HEADER, packet.authentication)
    key = chains.accepted_key(method.chain, key_id, date)
    return key is not None and packet == _signed(packet, method.kind, key_id, key, sequence)
