"""Which addresses IOS refuses because another interface has their subnet."""

from iosim.net.address import IPV4, Address, Family
from iosim.net.config import InterfaceConfig
from iosim.net.names import Medium


def overlapping(
    config: InterfaceConfig, family: Family, address: Address
) -> InterfaceConfig | None:
    for other in config.siblings.near(family, address.subnet):
        if (
            other is not config
            and other.vrf == config.vrf
            and _clash(config, other, family, address)
        ):
            return other
    return None


def _clash(
    config: InterfaceConfig, other: InterfaceConfig, family: Family, address: Address
) -> bool:
    if family is not IPV4:
        return any(subnet == address.subnet for _, subnet in other.ipv6)
    # IOS lets serial links share a subnet, and ignores the ports that are shut down.
    if other.shutdown or config.name.kind.medium is other.name.kind.medium is Medium.SERIAL:
        return False
    return any(IPV4.overlap(subnet, address.subnet) for _, subnet in other.ipv4)
