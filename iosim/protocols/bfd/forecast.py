"""Whether a session is about to come up or to time out, judged by the packets that would arrive."""

from collections.abc import Iterator

from iosim.net.packets import Udp
from iosim.protocols.bfd.neighbor import TRANSITIONS, Session
from iosim.protocols.bfd.packets import Control, Echo, State
from iosim.routing.host import Heard, Pulse


def pulses(session: Session) -> Iterator[Pulse]:
    interface, _, address = session.peer
    for packet in session.repeated_packets():
        yield Pulse(packet, interface.state.vrf, interface, next_hop=address)


def coming_changes(session: Session, heard: list[Heard]) -> Iterator[str]:
    name, echoed, theirs = session.peer.family.text(session.peer.address), False, None
    for each in heard:
        assert isinstance(each.packet.payload, Udp)
        payload = each.packet.payload.payload
        echoed |= isinstance(payload, Echo)
        if isinstance(payload, Control) and session.accepts(each.packet, payload):
            theirs = payload
    silent = session.detection.running and not theirs
    if session.state is State.Up and (silent or (session.echo_interval and not echoed)):
        yield f"BFD neighbor {name} is about to time out"
    elif theirs and (session.polling or (session.state, theirs.state) in TRANSITIONS):
        yield f"BFD is negotiating with {name}"
