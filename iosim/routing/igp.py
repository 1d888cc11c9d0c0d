"""What the services of the interior protocols have in common."""

from collections import defaultdict
from collections.abc import Callable
from typing import TypeVar

from iosim.net.interface import Interface, State
from iosim.net.packets import IpPacket
from iosim.routing.host import Heard, Service

R = TypeVar("R")


class Igp(Service):
    """It runs on interfaces, so it takes a change of one as it does a change of the config."""

    def interface_changed(self, interface: Interface, old: State) -> None:
        if self.host.interfaces.have_booted:
            self.reconfigure()


def by_receiver(
    heard: list[Heard], receiver: Callable[[IpPacket, Interface], R]
) -> defaultdict[R, list[Heard]]:
    """Pulses, sorted out among links or sessions as real packets would be."""
    groups = defaultdict(list)
    for each in heard:
        groups[receiver(each.packet, each.interface)].append(each)
    return groups
