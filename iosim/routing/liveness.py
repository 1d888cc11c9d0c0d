"""Where routing protocols ask for fast failure detection, and BFD hears them ask."""

from collections.abc import Callable
from typing import NamedTuple

from iosim.net.address import Family
from iosim.net.interface import Interface


class Peer(NamedTuple):
    interface: Interface
    family: Family
    address: int


class Client(NamedTuple):
    protocol: str
    failed: Callable[[], None]  # the path worked, and has stopped working
    changed: Callable[[], None] | None = None  # it has begun to work, or is no longer watched


class Liveness:
    __slots__ = ("_wanted", "clients", "demand_changed", "working")

    def __init__(self) -> None:
        self.clients: dict[Peer, dict[object, Client]] = {}
        self.working: dict[Peer, None] = {}
        self.demand_changed: Callable[[Peer], None] = lambda peer: None
        self._wanted: dict[object, Peer] = {}

    def want(self, owner: object, peer: Peer | None, client: Client | None = None) -> None:
        """Say which peer `owner` wants watched now: at most one, or None."""
        if (old := self._wanted.get(owner)) == peer:
            return
        if old:
            del self._wanted[owner], self.clients[old][owner]
            if not self.clients[old]:
                del self.clients[old]
            self.demand_changed(old)
        if peer and client:
            self._wanted[owner] = peer
            self.clients.setdefault(peer, {})[owner] = client
            self.demand_changed(peer)

    def report(self, peer: Peer, *, working: bool, failed: bool = False) -> None:
        if working:
            self.working[peer] = None
        else:
            self.working.pop(peer, None)
        for client in list(self.clients.get(peer, {}).values()):
            if failed:
                client.failed()
            elif client.changed:
                client.changed()
