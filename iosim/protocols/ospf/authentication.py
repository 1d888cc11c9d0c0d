"""Simple passwords and keyed MD5 (RFC 2328 appendix D)."""

import hashlib
import struct

from iosim.protocols.ospf.interface_config import LinkConfig
from iosim.protocols.ospf.packets import DIGEST, PASSWORD, Packet
from iosim.protocols.ospf.wire import encode_packet


def _digested(packet: Packet, key_id: int, key: str, sequence: int) -> Packet:
    secret = key.encode()[:16].ljust(16, b"\0")
    packet = packet._replace(
        authentication=struct.pack("!2xBBI", key_id, 16, sequence), trailer=secret
    )
    return packet._replace(
        trailer=hashlib.md5(encode_packet(packet), usedforsecurity=False).digest()
    )


def _password(config: LinkConfig) -> bytes:
    return (config.password.plain if config.password else "").encode()[:8].ljust(8, b"\0")


def _keys(config: LinkConfig) -> dict[int, str]:
    """With none configured, IOS uses key 0, which is empty."""
    return {number: secret.plain for number, secret in config.digest_keys.items()} or {0: ""}


def sign(packet: Packet, config: LinkConfig, sequence: int) -> list[Packet]:
    """One copy for each key, so that neighbours can move to a new one in their own time."""
    if packet.authentication_kind == DIGEST:
        return [_digested(packet, *key, sequence) for key in _keys(config).items()]
    return [
        packet._replace(authentication=_password(config))
        if packet.authentication_kind == PASSWORD
        else packet
    ]


def objection(packet: Packet, kind: int, config: LinkConfig) -> str:
    """As `debug ip ospf adj` puts it; empty if the packet is authentic."""
    if packet.authentication_kind != kind:
        return (
            f"Mismatched Authentication type. Input packet specified type "
            f"{packet.authentication_kind}, we use type {kind}"
        )
    if kind == PASSWORD and packet.authentication != _password(config):
        return "Mismatched Authentication Key - Clear Text"
    if kind == DIGEST:
        key_id, sequence = struct.unpack("!2xBxI", packet.authentication)
        if key_id not in _keys(config):
            return f"Mismatched Authentication Key - No message digest key {key_id} on interface"
        if (
            packet.trailer[:16]
            != _digested(packet, key_id, _keys(config)[key_id], sequence).trailer
        ):
            return f"Mismatched Authentication Key - Message Digest Key {key_id}"
    return ""
