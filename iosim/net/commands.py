"""Configuring interfaces and IP."""

from iosim.cli.grammar import Form
from iosim.cli.modes import GLOBAL, submode
from iosim.cli.results import CommandError, Enter
from iosim.net import arguments as arguments
from iosim.net.address import IPV4, IPV6, Address, Family, dotted, mask_length
from iosim.net.config import InterfaceConfig, InterfaceConfigs, IpConfig
from iosim.net.names import PORT_CHANNEL, InterfaceName, Medium

INTERFACE = submode("config-if", "Interface configuration commands")
INTERFACE.describe(
    {
        "ip": "Interface Internet Protocol config commands",
        "ipv6": "IPv6 interface subcommands",
        "encapsulation": "Set encapsulation type for an interface",
    }
)
_SELECT = "Select an interface to configure"


@GLOBAL.command(
    "interface <name:interface> [<link_type:point-to-point|multipoint>]",
    _SELECT,
    {"point-to-point": "Treat as a point-to-point link", "multipoint": "Treat as multipoint"},
    forms=Form.PLAIN | Form.NO,
)
def interface(
    configs: InterfaceConfigs, name: InterfaceName, link_type: str = "", negated: bool = False
) -> Enter | None:
    if not negated:
        config = configs.ensure(name)
        config.link_type = link_type or config.link_type
        unsupported = name.kind.medium is Medium.NOT_MODELLED
        return Enter(INTERFACE, [config], "config-subif" if name.is_sub else "", unsupported)
    if name.kind.physical and not name.is_sub:
        raise CommandError("% Removal of physical interfaces is not permitted")
    for other in [other for other in configs.by_name if name in (other, other.parent)]:
        del configs.by_name[other]
    for member in configs.by_name.values():
        if name == InterfaceName(PORT_CHANNEL, (member.channel_group or -1,)):
            member.channel_group = None
    return None


@GLOBAL.command("interface range <names:interfaces>", "Interface range command", forms=Form.PLAIN)
def interface_range(configs: InterfaceConfigs, names: list[InterfaceName]) -> Enter:
    return Enter(INTERFACE, [configs.ensure(name) for name in names], "config-if-range")


@GLOBAL.command("interface <name:interface>", _SELECT, forms=Form.DEFAULT)
def default_interface(configs: InterfaceConfigs, name: InterfaceName) -> list[str]:
    # As on IOS, a port that is shut down stays so.
    shutdown = configs.ensure(name).shutdown
    configs.by_name[name] = InterfaceConfig(name, configs)
    configs.by_name[name].shutdown = shutdown
    return [f"Interface {name} set to default configuration"]


@INTERFACE.command(
    "description / <text:line>",
    "Interface specific description",
    {"text": "Up to 240 characters describing this interface"},
)
def description(config: InterfaceConfig, text: str = "") -> None:
    config.description = text


@INTERFACE.command("shutdown", "Shutdown the selected interface")
def shutdown(config: InterfaceConfig, negated: bool) -> None:
    for address in config.ipv4 if negated and config.shutdown else ():
        if other := _overlapping(config, IPV4, address):
            raise CommandError(
                f"% {dotted(address.subnet.network)} overlaps with {other.name}\n"
                f"{config.name}: incorrect IP address assignment"
            )
    config.shutdown = not negated


@INTERFACE.command(
    "bandwidth / <kilobits:1-200000000>",
    "Set bandwidth informational parameter",
    {"kilobits": "Bandwidth in kilobits"},
)
def bandwidth(config: InterfaceConfig, kilobits: int | None = None) -> None:
    config.bandwidth = kilobits


@INTERFACE.command(
    "delay / <tens:1-16777215>",
    "Specify interface throughput delay",
    {"tens": "Throughput delay (tens of microseconds)"},
)
def delay(config: InterfaceConfig, tens: int | None = None) -> None:
    config.delay = tens


@INTERFACE.command(
    "mtu / <size:64-18000>",
    "Set the interface Maximum Transmission Unit (MTU)",
    {"size": "MTU size in bytes"},
)
def mtu(config: InterfaceConfig, size: int | None = None) -> None:
    config.mtu = None if size == config.name.kind.mtu else size


@INTERFACE.command("ip mtu / <size:68-18000>", "Set IP Maximum Transmission Unit", {"size": "MTU"})
def ip_mtu(config: InterfaceConfig, size: int | None = None) -> None:
    config.ip_mtu = size


@INTERFACE.command("ipv6 mtu / <size:1280-18000>", "Set IPv6 MTU", {"size": "MTU (bytes)"})
def ipv6_mtu(config: InterfaceConfig, size: int | None = None) -> None:
    config.ipv6_mtu = size


@INTERFACE.command(
    "encapsulation dot1Q / <vlan:1-4094> [native]",
    "IEEE 802.1Q Virtual LAN",
    {"vlan": "IEEE 802.1Q VLAN ID", "native": "Make this as native vlan"},
)
def dot1q(config: InterfaceConfig, vlan: int | None = None, native: bool = False) -> None:
    if not config.name.is_sub or config.name.kind.medium is not Medium.ETHERNET:
        raise CommandError("% dot1Q encapsulation is for Ethernet subinterfaces only")
    tags = config.siblings.tags
    other = config.siblings.by_name.get(tags.get((config.name.parent, vlan), config.name))
    if vlan and other and other is not config and other.vlan == vlan:
        raise CommandError(
            "%Configuration of multiple subinterfaces of the same main\n"
            f"interface with the same VID ({vlan}) is not permitted.\n"
            f"This VID is already configured on {other.name}."
        )
    tags[config.name.parent, vlan] = config.name
    config.vlan, config.native = vlan, native or vlan == 1
    if not vlan:
        config.primary, config.secondaries = None, []


@INTERFACE.command(
    "channel-group / <number:1-512> [mode <mode:active|passive|on|auto|desirable>]",
    "Add this interface to a port-channel",
    {
        "number": "Channel group number",
        "mode": "Etherchannel Mode of the interface",
        "active": "Enable LACP unconditionally",
        "passive": "Enable LACP only if a LACP device is detected",
        "on": "Enable Etherchannel only",
        "auto": "Enable PAgP only if a PAgP device is detected",
        "desirable": "Enable PAgP unconditionally",
    },
)
def channel_group(config: InterfaceConfig, number: int | None = None, mode: str = "on") -> None:
    kind = config.name.kind
    if number and (config.name.is_sub or not kind.physical or kind.medium is not Medium.ETHERNET):
        raise CommandError("% Only a physical Ethernet port can join a port-channel")
    config.channel_group, config.channel_mode = number, mode
    if number:
        config.siblings.ensure(InterfaceName(PORT_CHANNEL, (number,)))


@INTERFACE.command(
    "ip address / <host:ipv4> <mask:ipv4> [secondary]",
    "Set the IP address of an interface",
    {
        "host": "IP address",
        "mask": "IP subnet mask",
        "secondary": "Make this IP address a secondary address",
    },
)
def ip_address(
    config: InterfaceConfig,
    host: int | None = None,
    mask: int = 0,
    secondary: bool = False,
    negated: bool = False,
) -> None:
    if negated or host is None:
        _remove_ipv4(config, host)
        return
    tagged = config.vlan or any(line.text.startswith("encapsulation") for line in config.kept)
    if config.name.is_sub and config.name.kind.medium is Medium.ETHERNET and not tagged:
        raise CommandError(
            "\n% Configuring IP routing on a LAN subinterface is only allowed if that\n"
            "subinterface is already configured as part of an IEEE 802.10, IEEE 802.1Q,\n"
            "or ISL vLAN.\n"
        )
    address = _checked_ipv4(config, host, mask)
    _refuse_overlap(config, IPV4, address)
    config.kept.remove_starting("ip address")
    config.kept.remove_starting("ip unnumbered")
    config.secondaries = [other for other in config.secondaries if other.host != host]
    if not secondary:
        config.primary = address
    elif not config.primary or config.primary.host != host:
        config.secondaries.append(address)


def _remove_ipv4(config: InterfaceConfig, host: int | None) -> None:
    if host is None:
        config.primary, config.secondaries = None, []
        config.kept.remove_starting("ip address")
    elif config.primary and host == config.primary.host:
        if config.secondaries:
            raise CommandError("Must delete secondary before deleting primary")
        config.primary = None
    elif any(other.host == host for other in config.secondaries):
        config.secondaries = [other for other in config.secondaries if other.host != host]
    else:
        raise CommandError("Invalid address")


def _checked_ipv4(config: InterfaceConfig, host: int, mask: int) -> Address:
    if host >> 24 in (0, 127) or host >> 28 >= 0xE:
        raise CommandError(f"Not a valid host address - {dotted(host)}")
    length = mask_length(mask)
    if length is None:
        raise CommandError(f"Bad mask 0x{mask:X} for address {dotted(host)}")
    address = IPV4.address(host, length)
    on_the_edge = length < 31 and host in (address.subnet.network, IPV4.last(address.subnet))
    if not length or on_the_edge or (length == 32 and config.name.wirable):
        raise CommandError(f"Bad mask /{length} for address {dotted(host)}")
    return address


def _overlapping(
    config: InterfaceConfig, family: Family, address: Address
) -> InterfaceConfig | None:
    for other in config.siblings.near(family, address.subnet):
        # IOS lets serial links share a subnet, and ignores the IPv4 ports that are shut down.
        both_serial = config.name.kind.medium is other.name.kind.medium is Medium.SERIAL
        if (
            other is config
            or other.vrf != config.vrf
            or (family is IPV4 and (other.shutdown or both_serial))
        ):
            continue
        for _, subnet in other.ipv4 if family is IPV4 else other.ipv6:
            if (
                family.overlap(subnet, address.subnet)
                if family is IPV4
                else subnet == address.subnet
            ):
                return other
    return None


def _refuse_overlap(config: InterfaceConfig, family: Family, address: Address) -> None:
    other, name = _overlapping(config, family, address), family.prefix_text(address.subnet)
    if other and family is IPV6:
        raise CommandError(
            f"%{config.name}: Error: {name} is overlapping with {name} on {other.name}"
        )
    if other and not config.shutdown:
        raise CommandError(f"% {dotted(address.subnet.network)} overlaps with {other.name}")
    config.siblings.note(family, address.subnet, config.name)


@INTERFACE.command(
    "ipv6 address / <address:ipv6-address> [eui-64]",
    "Configure IPv6 address on interface",
    {"address": "IPv6 prefix", "eui-64": "Use eui-64 interface identifier"},
)
def ipv6_address(
    config: InterfaceConfig,
    address: Address | None = None,
    eui_64: bool = False,
    negated: bool = False,
) -> None:
    if address is None:
        config.ipv6, config.link_local = {}, None
        return
    if eui_64:
        address = address._replace(host=address.host >> 64 << 64)
    if negated:
        config.ipv6.pop(address, None)
    elif IPV6.is_link_local(address.host) or IPV6.is_multicast(address.host) or not address.host:
        raise CommandError("% Invalid global unicast address")
    else:
        _refuse_overlap(config, IPV6, address)
        config.ipv6[address] = eui_64


@INTERFACE.command(
    "ipv6 address <host:ipv6> link-local",
    "Use link-local address",
    {"host": "IPv6 link-local address"},
)
def link_local(config: InterfaceConfig, host: int, negated: bool) -> None:
    if not IPV6.is_link_local(host):
        raise CommandError("% Invalid link-local address")
    config.link_local = None if negated else host


@INTERFACE.command("ipv6 enable", "Enable IPv6 on interface")
def ipv6_enable(config: InterfaceConfig, negated: bool) -> None:
    config.ipv6_enable = not negated


@INTERFACE.command("ip proxy-arp", "Enable proxy ARP", on_by_default=True)
def proxy_arp(config: InterfaceConfig, negated: bool) -> None:
    config.proxy_arp = not negated


@INTERFACE.command("ip unreachables", "Enable sending ICMP Unreachables", on_by_default=True)
def unreachables(config: InterfaceConfig, negated: bool) -> None:
    config.unreachables = not negated


@INTERFACE.command("ipv6 unreachables", "Enable sending ICMP Unreachables", on_by_default=True)
def ipv6_unreachables(config: InterfaceConfig, negated: bool) -> None:
    config.ipv6_unreachables = not negated


@GLOBAL.command("ip routing", "Enable IP routing", on_by_default=True)
def ip_routing(config: IpConfig, negated: bool) -> None:
    config.routing = not negated


@GLOBAL.command("ipv6 unicast-routing", "Enable unicast routing")
def ipv6_routing(config: IpConfig, negated: bool) -> None:
    config.ipv6_routing = not negated


@GLOBAL.command(
    "ip default-gateway / <gateway:ipv4>",
    "Specify default gateway (if not routing IP)",
    {"gateway": "IP address of default gateway"},
)
def default_gateway(config: IpConfig, gateway: int | None = None) -> None:
    config.default_gateway = gateway


@GLOBAL.command(
    "ip icmp rate-limit unreachable / [<milliseconds:1-4294967295>]",
    "ICMP type 3, Destination Unreachable",
    {
        "icmp": "ICMP options",
        "rate-limit": "Rate limit ICMP messages generated",
        "milliseconds": "Once per milliseconds",
    },
    on_by_default=True,
)
def unreachable_rate(config: IpConfig, negated: bool, milliseconds: int = 500) -> None:
    config.unreachable_interval = 0 if negated else milliseconds
