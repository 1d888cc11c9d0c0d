"""Whether keepalives are about to take a tunnel down or bring it up."""

from collections.abc import Iterator

from iosim.protocols.gre.tunnel import Tunnel
from iosim.routing.host import Heard, Pulse


def pulses(tunnel: Tunnel) -> Iterator[Pulse]:
    """Even without keepalives of its own: the far end judges its keepalives by this."""
    if tunnel.can_send:
        yield Pulse(tunnel.wrap(tunnel.keepalive), tunnel.vrf)


def coming_changes(tunnel: Tunnel, heard: list[Heard]) -> Iterator[str]:
    working = any(each.answerable for each in heard)
    if tunnel.config.keepalive and tunnel.can_send and tunnel.answered != working:
        yield f"keepalives are about to change the state of {tunnel.interface.name}"
