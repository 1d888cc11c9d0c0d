"""MD5 and HMAC-SHA-256 authentication."""

import hashlib
import hmac
from datetime import datetime
from typing import NamedTuple

from iosim.protocols.eigrp.interface_config import LinkSettings
from iosim.protocols.eigrp.packets import Authentication, Packet
from iosim.protocols.eigrp.wire import encode_packet
from iosim.routing.keys import KeyChains

_MD5, _SHA_256 = 2, 3


class Authenticator(NamedTuple):
    mode: str  # md5, hmac-sha-256, or empty for none
    password: str
    key_chain: str

    @classmethod
    def of(cls, settings: LinkSettings) -> "Authenticator":
        mode, secret = settings.authentication or ("", None)
        return cls(mode, secret.plain if secret else "", settings.key_chain or "")

    @property
    def overhead(self) -> int:
        return {"": 0, "md5": 40}.get(self.mode, 56)

    def sign(self, packet: Packet, chains: KeyChains, date: datetime) -> Packet | None:
        """None if there is no live key, and then nothing is sent."""
        key = chains.sending_key(self.key_chain, date) if self._uses_chain else (0, "")
        return packet._replace(tlvs=(self._tlv(packet, *key), *packet.tlvs)) if key else None

    def objection(self, packet: Packet, chains: KeyChains, date: datetime) -> str:
        """Why the packet is refused, as `debug eigrp packets` puts it; empty if it is not."""
        offered = packet.tlvs[0] if packet.tlvs else None
        if not isinstance(offered, Authentication):
            return "missing authentication" if self.mode else ""
        if not self.mode:
            return "authentication off"
        key = chains.accepted_key(self.key_chain, offered.key_id, date) if self._uses_chain else ""
        unsigned = packet._replace(tlvs=packet.tlvs[1:])
        if key is None or offered != self._tlv(unsigned, offered.key_id * self._uses_chain, key):
            return "invalid authentication"
        return ""

    @property
    def _uses_chain(self) -> bool:
        return self.mode == "md5" or bool(self.key_chain)

    def _tlv(self, packet: Packet, key_id: int, key: str) -> Authentication:
        data, secret = encode_packet(packet), (self.password + key).encode()
        if self.mode == "md5":
            digest = hashlib.md5(data + secret, usedforsecurity=False).digest()
            return Authentication(_MD5, key_id, digest)
        return Authentication(_SHA_256, key_id, hmac.digest(secret, data, "sha256"))
