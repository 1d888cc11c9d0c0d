"""The router modes of EIGRP, classic and named, and the commands of a process."""

from dataclasses import replace

from iosim.cli.arguments import Argument, register
from iosim.cli.commands import closed_by_its_own_word
from iosim.cli.grammar import Form, Mode
from iosim.cli.keeping import inert, unsupported
from iosim.cli.modes import GLOBAL, submode
from iosim.cli.results import CommandError, Enter
from iosim.cli.session import Session
from iosim.net.address import BY_KEYWORD, IPV4, IPV6, Family, mask_length
from iosim.net.config import GLOBAL_VRF, InterfaceConfigs
from iosim.net.names import InterfaceName
from iosim.protocols.eigrp.config import (
    EigrpConfigs,
    EigrpInterfaceConfig,
    Network,
    ProcessConfig,
    RouterConfig,
)
from iosim.protocols.eigrp.interface_commands import AF_INTERFACE
from iosim.protocols.eigrp.metric import DEFAULT_WEIGHTS
from iosim.protocols.eigrp.packets import StubFlag
from iosim.protocols.eigrp.topology_commands import AF_TOPOLOGY, TOPOLOGY
from iosim.routing.protocol_commands import passive_interface_command
from iosim.routing.vrf import require_vrf

PROCESS = Mode("", "EIGRP process commands")
CLASSIC = Mode("", "EIGRP classic mode commands", PROCESS, TOPOLOGY)
_TITLE, _AF_TITLE = "Router configuration commands", "Address Family configuration commands"
ROUTER = submode("config-router", _TITLE, CLASSIC)
IPV6_ROUTER = submode("config-rtr", _TITLE, CLASSIC)
NAMED_ROUTER = submode("config-router", _TITLE)
CLASSIC_AF, NAMED_AF = (
    closed_by_its_own_word(
        submode("config-router-af", _AF_TITLE, mode, closer="exit-address-family")
    )
    for mode in (CLASSIC, PROCESS)
)
PROCESS.describe({"eigrp": "EIGRP specific commands", "metric": "Modify metrics and parameters"})
_EIGRP = "Enhanced Interior Gateway Routing Protocol (EIGRP)"
_WORDS = {
    "asn": "Autonomous system number",
    "name": "EIGRP virtual-instance name",
    "ipv4": "Address family IPv4",
    "ipv6": "Address family IPv6",
    "unicast": "Address Family Unicast",
    "vrf": "Specify a specific virtual routing/forwarding instance",
    "autonomous-system": "Specify Address-Family Autonomous System Number",
}


def _instance_name(word: str) -> str:
    if word.isdigit():
        raise ValueError(word)
    return word


register("instance", Argument("WORD", _instance_name))


def _refuse_twin(configs: EigrpConfigs, new: ProcessConfig) -> None:
    for router, other in configs.processes():
        if other is not new and (other.family, other.vrf, other.asn) == (
            new.family,
            new.vrf,
            new.asn,
        ):
            raise CommandError(f"%AS({new.asn}) is in use by {router.header}")


def _classic(configs: EigrpConfigs, family: Family, asn: int, negated: bool) -> Enter | None:
    header = f"{'ipv6 ' * (family is IPV6)}router eigrp {asn}"
    if negated:
        configs.routers.pop(header, None)
        return None
    if header not in configs.routers:
        _refuse_twin(configs, process := ProcessConfig(family, asn))
        configs.routers[header] = RouterConfig(header, configs, main=process)
    return Enter(ROUTER if family is IPV4 else IPV6_ROUTER, [configs.routers[header]])


@GLOBAL.command("router eigrp <asn:1-65535>", _EIGRP, _WORDS)
def router_eigrp(configs: EigrpConfigs, asn: int, negated: bool) -> Enter | None:
    return _classic(configs, IPV4, asn, negated)


@GLOBAL.command("ipv6 router eigrp <asn:1-65535>", _EIGRP, _WORDS)
def ipv6_router_eigrp(configs: EigrpConfigs, asn: int, negated: bool) -> Enter | None:
    return _classic(configs, IPV6, asn, negated)


@GLOBAL.command("router eigrp <name:instance>", _EIGRP, _WORDS)
def router_eigrp_named(configs: EigrpConfigs, name: str, negated: bool) -> Enter | None:
    header = f"router eigrp {name}"
    if negated:
        configs.routers.pop(header, None)
        return None
    return Enter(
        NAMED_ROUTER, [configs.routers.setdefault(header, RouterConfig(header, configs, name))]
    )


@NAMED_ROUTER.command(
    "address-family <family:ipv4|ipv6> [unicast] [vrf <vrf:vrf>] autonomous-system <asn:1-65535>",
    "Enter Address Family command mode",
    _WORDS,
)
@ROUTER.command(
    "address-family <family:ipv4|> [unicast] vrf <vrf:vrf> [autonomous-system <asn:1-65535>]",
    "Enter Address Family command mode",
    _WORDS,
)
def address_family(
    router: RouterConfig,
    session: Session,
    family: str,
    negated: bool,
    vrf: str = GLOBAL_VRF,
    asn: int = 0,
) -> Enter | None:
    require_vrf(session.device.config, vrf)
    same = (
        each for each in router.families if (each.family, each.vrf) == (BY_KEYWORD[family], vrf)
    )
    process = next(same, None)
    if process and asn and process.asn not in (0, asn):
        raise CommandError(f"%This address family is already in AS({process.asn})")
    if negated:
        router.families = [each for each in router.families if each is not process]
        return None
    if not process:
        process = ProcessConfig(BY_KEYWORD[family], asn, vrf, router.name)
        _refuse_twin(router.siblings, process)
        router.families.append(process)
    process.asn = asn or process.asn
    return Enter(NAMED_AF if router.name else CLASSIC_AF, [process])


@CLASSIC_AF.command("autonomous-system / <asn:1-65535>", "Specify the AS number", _WORDS)
def autonomous_system(process: ProcessConfig, asn: int = 0) -> None:
    process.asn = asn


@NAMED_ROUTER.command("shutdown", "Shutdown this instance of EIGRP")
def shutdown_router(router: RouterConfig, negated: bool) -> None:
    router.shutdown = not negated


@NAMED_AF.command(
    "af-interface {default | <name:interface>}",
    "Enter Address Family interface configuration",
    {"default": "Default Address Family interface configuration"},
)
def af_interface(
    process: ProcessConfig, negated: bool, name: InterfaceName | None = None
) -> Enter | None:
    if not negated:
        return Enter(AF_INTERFACE, [process.af_interface(name) if name else process.af_default])
    if name:
        process.af_interfaces.pop(name, None)
    else:
        vars(process.af_default).update(vars(ProcessConfig(process.family, 0).af_default))
    return None


@NAMED_AF.command(
    "topology base", "Base topology", {"topology": "Topology configuration mode"}, forms=Form.PLAIN
)
def topology_base(process: ProcessConfig) -> Enter:
    return Enter(AF_TOPOLOGY, [process.topology])


@PROCESS.command(
    "network <address:ipv4> [<wildcard:ipv4>]",
    "Enable routing on an IP network",
    {"address": "Network number", "wildcard": "EIGRP wild card bits"},
)
def network(
    process: ProcessConfig, address: int, negated: bool, wildcard: int | None = None
) -> None:
    if process.family is IPV6:
        raise CommandError("% EIGRP for IPv6 is enabled on interfaces, not on networks")
    if wildcard is None:
        entry = Network.classful(address)
    else:
        if mask_length(wildcard ^ IPV4.masks[32]) is None:
            if mask_length(wildcard) is None:
                raise CommandError("%EIGRP: Invalid mask (discontiguous)")
            wildcard ^= IPV4.masks[32]  # IOS takes a subnet mask, and turns it into a wildcard
        entry = Network(address & ~wildcard, wildcard)
    if negated:
        process.networks = [each for each in process.networks if each != entry]
    elif entry not in process.networks:
        process.networks = [*process.networks, entry]


@PROCESS.command(
    "neighbor <peer:address> <name:interface>", "Specify a neighbor router", {"peer": "Its address"}
)
def neighbor(
    process: ProcessConfig, peer: tuple[Family, int], name: InterfaceName, negated: bool
) -> None:
    if peer[0] is not process.family:
        raise CommandError(f"% This process is for {process.family.name}")
    entry = (peer[1], name)
    process.neighbors = [each for each in process.neighbors if each != entry] + [entry] * (
        not negated
    )


@PROCESS.command(
    "eigrp router-id / <address:ipv4>", "Router ID for this EIGRP process", {"address": "ID"}
)
@IPV6_ROUTER.command("router-id / <address:ipv4>", "Router ID", {"address": "ID"}, hidden=True)
def router_id(process: ProcessConfig, address: int | None = None) -> None:
    if address in (0, IPV4.masks[32]):
        raise CommandError(f"%EIGRP: {IPV4.text(address or 0)} is not a valid router ID")
    process.router_id = address or 0


@PROCESS.command(
    "metric weights / <tos:0-0> <k1:0-255> <k2:0-255> <k3:0-255> <k4:0-255> <k5:0-255> [<k6:0-255>]",
    "Modify metric coefficients",
    {"tos": "Type of service (only 0 is supported)", **{f"k{n}": f"K{n}" for n in range(1, 7)}},
)
def metric_weights(process: ProcessConfig, **given: int) -> None:
    if given.get("k6") and not process.name:
        raise CommandError("% K6 exists only in named mode")
    process.weights = (
        tuple(given.get(f"k{n}", 0) for n in range(1, 7)) if given else DEFAULT_WEIGHTS
    )


@NAMED_AF.command(
    "metric rib-scale / <scale:1-255>",
    "Set scaling value for RIB installation",
    {"scale": "Divisor"},
)
def rib_scale(process: ProcessConfig, scale: int = 128) -> None:
    process.rib_scale = scale


@PROCESS.command(
    "eigrp stub / {connected | static | summary | redistributed | receive-only | leak-map <leak_map:word>}*",
    "Set address-family in stubbed mode",
    {
        "connected": "Do advertise connected routes",
        "static": "Do advertise static routes",
        "summary": "Do advertise summary routes",
        "redistributed": "Do advertise redistributed routes",
        "receive-only": "Set receive only neighbor",
        "leak-map": "Allow dynamic prefixes based on the leak-map",
        "leak_map": "Route-map name",
    },
)
def stub(
    process: ProcessConfig,
    negated: bool,
    connected: bool = False,
    static: bool = False,
    summary: bool = False,
    redistributed: bool = False,
    receive_only: bool = False,
    leak_map: str = "",
) -> None:
    chosen = (connected, static, summary, redistributed, False, receive_only)
    flags = StubFlag(sum(flag for flag, on in zip(StubFlag, chosen, strict=True) if on))
    if receive_only and (flags != StubFlag.RECEIVE_ONLY or leak_map):
        raise CommandError("% receive-only cannot be combined with another option")
    flags = (flags or StubFlag.CONNECTED | StubFlag.SUMMARY) | StubFlag.LEAKING * bool(leak_map)
    process.stub, process.stub_leak_map = (StubFlag(0), "") if negated else (flags, leak_map)


@PROCESS.command("eigrp log-neighbor-changes", "Log neighbor changes", on_by_default=True)
def log_changes(process: ProcessConfig, negated: bool) -> None:
    process.log_changes = not negated


@PROCESS.command("shutdown", "Shutdown this instance of EIGRP")
def shutdown(process: ProcessConfig, negated: bool) -> None:
    process.shutdown = not negated


@CLASSIC.command(
    "bfd {all-interfaces | interface <name:interface>}",
    "BFD configuration commands",
    {"all-interfaces": "Enable BFD on all interfaces", "interface": "Enable BFD on one interface"},
)
def bfd(process: ProcessConfig, negated: bool, name: InterfaceName | None = None) -> None:
    process.bfd.configure(name, not negated)


passive_interface_command(CLASSIC, lambda config: getattr(config, "main", config).passive)


@CLASSIC.command(
    "eigrp upgrade-cli <name:instance>", "Convert to named mode", _WORDS, forms=Form.PLAIN
)
def upgrade_cli(process: ProcessConfig, session: Session, name: str) -> list[str]:
    config = session.device.config
    configs = config.part(EigrpConfigs)
    old = next(router for router, each in configs.processes() if each is process)
    new = configs.routers.get(f"router eigrp {name}") or RouterConfig(
        f"router eigrp {name}", configs, name
    )
    moving = [*filter(None, [old.main]), *old.families]
    if {(p.family, p.vrf) for p in moving} & {(p.family, p.vrf) for p in new.families}:
        raise CommandError(f"% router eigrp {name} already has this address family")
    for each in moving:
        _to_named(each, name, config.part(InterfaceConfigs))
    new.families += moving
    del configs.routers[old.header]
    configs.routers[new.header] = new
    if session.configurer:
        del session.configurer.levels[1:]
    return [f"EIGRP: Conversion of {old.header} to {new.header} - Completed."]


def _to_named(process: ProcessConfig, name: str, interfaces: InterfaceConfigs) -> None:
    defaults = process.af_default
    defaults.set("passive", process.passive.by_default)
    defaults.set("bfd", process.bfd.by_default)
    defaults.set("shutdown", process.family is IPV6)
    for interface in interfaces.by_name.values():
        if interface.vrf != process.vrf:
            continue
        effective, classic = process.settings_for(interface), interface.part(EigrpInterfaceConfig)
        settings = replace(classic.of(process.family, process.asn), defaults=defaults)
        for setting in ("passive", "bfd", "shutdown"):
            settings.set(setting, getattr(effective, setting))
        process.af_interfaces[interface.name] = settings
        del classic.settings[process.family, process.asn]
        if process.family is IPV6 and process.asn in classic.ipv6_processes:
            classic.ipv6_processes.remove(process.asn)
    process.name = name


inert(
    PROCESS,
    """
    eigrp {log-neighbor-warnings|event-log-size|event-logging} ...  Logging
    nsf  Non-stop forwarding
    timers {nsf|graceful-restart} ...  Non-stop forwarding timers
    """,
)
unsupported(
    PROCESS,
    """
    eigrp {default-route-tag|stub-site} ...  Not modelled
    {maximum-prefix|remote-neighbors|soft-sia} ...  Not modelled
    neighbor <peer:address> <name:interface> remote ...  Over the Top
    neighbor maximum-prefix ...  Maximum number of prefixes
    """,
)
unsupported(
    NAMED_ROUTER,
    "service-family ...  Service Advertisement Framework",
    opens=submode("config-router-sf", "Service Family commands", keeps_anything=True),
)
