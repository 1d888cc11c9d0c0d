"""Configuring RIP."""

from iosim.cli.commands import closed_by_its_own_word
from iosim.cli.grammar import Mode
from iosim.cli.keeping import inert, unsupported
from iosim.cli.modes import GLOBAL, submode
from iosim.cli.results import Enter
from iosim.cli.session import Session
from iosim.config.layout import InterfacePlace
from iosim.net.address import DEFAULT_ROUTE, major_network
from iosim.net.commands import INTERFACE
from iosim.net.config import InterfaceConfig
from iosim.protocols.rip.config import ProcessConfig, RipInterfaceConfig, RipRouter, Timers
from iosim.routing import protocol_commands as shared
from iosim.routing.static_commands import ipv4_prefix
from iosim.routing.vrf import require_vrf

PROCESS = Mode("", "RIP commands")
ROUTER = submode("config-router", "Router configuration commands", PROCESS)
FAMILY = closed_by_its_own_word(
    submode(
        "config-router-af",
        "Router Address Family configuration commands",
        PROCESS,
        closer="exit-address-family",
    )
)
_WORDS = {
    "address": "IP address",
    "mask": "IP network mask",
    "number": "Value",
    "name": "Name",
    "ipv4": "Address family",
    "unicast": "Address Family modifier",
    "vrf": "Specify parameters for a VPN Routing/Forwarding instance",
    "timers": "Adjust routing timers",
    "default-information": "Control distribution of default information",
    "route-map": "Originate only while this route-map matches a route",
    "authentication": "Authentication control",
    "md5": "Keyed message digest",
    "text": "Clear text authentication",
    "version": "Version control",
    "send": "Advertisement transmission",
    "receive": "Advertisement reception",
    "summary-address": "Perform address summarization",
    **dict.fromkeys(("first", "second"), "RIP version"),
    **{name: f"{name.capitalize()} time, in seconds" for name in Timers._fields},
}
_RIP = "Routing Information Protocol (RIP)"
INTERFACE.describe({"ip rip": _RIP})


@GLOBAL.command("router rip", _RIP)
def router_rip(router: RipRouter, negated: bool) -> Enter | None:
    router.config = None if negated else router.config or ProcessConfig()
    return Enter(ROUTER, [router.config]) if router.config else None


@ROUTER.command(
    "address-family ipv4 [unicast] vrf <vrf:vrf>", "Enter Address Family command mode", _WORDS
)
def address_family(
    config: ProcessConfig, session: Session, vrf: str, negated: bool
) -> Enter | None:
    if negated:
        config.families.pop(vrf, None)
        return None
    require_vrf(session.device.config, vrf)
    return Enter(FAMILY, [config.families.setdefault(vrf, ProcessConfig(vrf))])


@PROCESS.command("network <address:ipv4>", "Enable routing on an IP network", _WORDS)
def network(config: ProcessConfig, address: int, negated: bool) -> None:
    major = {major_network(address) if address >> 24 else DEFAULT_ROUTE}
    config.networks = config.networks - major if negated else config.networks | major


@PROCESS.command("neighbor <address:ipv4>", "Specify a neighbor router", _WORDS)
def neighbor(config: ProcessConfig, address: int, negated: bool) -> None:
    config.neighbors = config.neighbors - {address} if negated else config.neighbors | {address}


@PROCESS.command(
    "timers basic / <update:1-4294967295> <invalid:1-4294967295> <holddown:0-4294967295> <flush:1-4294967295>",
    "Basic routing protocol update timers",
    _WORDS,
)
def timers(config: ProcessConfig, **given: int) -> None:
    config.timers = Timers(**given)


@PROCESS.command(
    "default-information originate [route-map <name:word>]", "Distribute a default route", _WORDS
)
def default_information(config: ProcessConfig, negated: bool, name: str = "") -> None:
    config.default_information = None if negated else name


shared.number_command(PROCESS, "version", "1-2", "Set routing protocol version")
shared.number_command(
    PROCESS, "default-metric", "1-4294967295", "Set metric of redistributed routes"
)
shared.number_command(PROCESS, "distance", "1-255", "Define an administrative distance")
shared.number_command(PROCESS, "maximum-paths", "1-32", "Forward packets over multiple paths")
shared.flag_command(
    PROCESS, "auto-summary", "Enable automatic network number summarization", on=True
)
shared.flag_command(
    PROCESS,
    "validate-update-source",
    "Check the source address of updates",
    "validate_source",
    on=True,
)
shared.redistribute_command(PROCESS, "metric <metric:0-16>", lambda config: config.redistribute)
shared.distribute_list_command(PROCESS, lambda config: config.distribute_lists)
shared.passive_interface_command(ROUTER, lambda config: config.passive)
shared.offset_list_command(PROCESS, 16, lambda config: config.offset_lists)
shared.distance_rule_command(PROCESS, lambda config: config.distance_rules)


@INTERFACE.command(
    "ip rip <way:send|receive> version / <first:1-2> [<second:1-2>]", "Version control", _WORDS
)
def versions(config: RipInterfaceConfig, way: str, **given: int) -> None:
    config.versions.pop(way, None)
    if given:
        config.versions[way] = tuple(sorted(set(given.values())))


@INTERFACE.command("ip rip authentication mode / <mode:md5|text>", "Authentication mode", _WORDS)
def authentication_mode(config: RipInterfaceConfig, mode: str = "text") -> None:
    config.md5 = mode == "md5"


@INTERFACE.command(
    "ip rip authentication key-chain / <name:word>", "Authentication key-chain", _WORDS
)
def key_chain(config: RipInterfaceConfig, name: str = "") -> None:
    config.key_chain = name


@INTERFACE.command("ip summary-address rip <address:ipv4> <mask:ipv4>", _RIP, _WORDS)
def summary(config: RipInterfaceConfig, address: int, mask: int, negated: bool) -> None:
    prefix = {ipv4_prefix(address & mask, mask)}
    config.summaries = config.summaries - prefix if negated else config.summaries | prefix


@INTERFACE.command("ip split-horizon", "Perform split horizon", on_by_default=True)
def split_horizon(config: InterfaceConfig, negated: bool) -> None:
    config.split_horizon = not negated


inert(PROCESS, "{output-delay|input-queue|flash-update-threshold} =  Pacing of updates")
unsupported(
    PROCESS,
    "{bfd|traffic-share} ...\nredistribute <source:word> [<process:asn>] metric transparent ...",
)
unsupported(
    INTERFACE, "ip rip {triggered|v2-broadcast|advertise|initial-delay|bfd} ...", InterfacePlace.IP
)
