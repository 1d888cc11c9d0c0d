"""`neighbor ...`. Each setting is declared once, for neighbours, peer groups and templates alike."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from iosim.cli.arguments import Argument, Hint, register
from iosim.cli.keeping import inert, unsupported
from iosim.cli.results import CommandError
from iosim.net.address import IPV4
from iosim.net.arguments import any_address
from iosim.protocols.bgp.config import AsNumber, FamilyConfig, NeighborConfig, Setting, Settings
from iosim.protocols.bgp.modes import FAMILY, POLICY_TEMPLATE, SESSION_TEMPLATE
from iosim.protocols.bgp.settings import Condition, LocalAs, PrefixLimit, Timers
from iosim.routing import key_commands as key_commands
from iosim.routing.protocol_commands import as_number


class _Peer(Argument):
    def hints(self, help: str) -> list[Hint]:
        return [
            ("A.B.C.D", "Neighbor address"),
            ("WORD", "Neighbor tag"),
            ("X:X:X:X::X", "Neighbor IPv6 address"),
        ]


def _peer_name(word: str) -> str:
    """An address in its usual form, or else the name of a peer group."""
    with suppress(ValueError):
        family, address = any_address(word)
        return family.text(address)
    if ":" in word or not word.strip("0123456789."):
        raise ValueError(word)
    return word


register("peer", _Peer("WORD", _peer_name))
_NEIGHBOR = "neighbor <peer:peer>"
TIMERS = "<keepalive:0-65535> <hold:0-65535> [<least_hold:0-65535>]"
TIMER_WORDS = {
    "keepalive": "Keepalive interval",
    "hold": "Holdtime",
    "least_hold": "Minimum hold time from neighbor",
}
_WORDS = {
    **TIMER_WORDS,
    "in": "Apply to incoming updates",
    "out": "Apply to outgoing updates",
    "value": "Value",
    "name": "Name or number",
    "no-prepend": "Do not prepend local-as to updates from ebgp peers",
    "replace-as": "Replace real AS with local AS",
    "hops": "IP hops",
    "transport": "Transport options",
    "connection-mode": "Specify passive or active connection",
    "active": "Actively establish the TCP session",
    "passive": "Passively establish the TCP session",
    "ttl-security": "BGP ttl security check",
    "fall-over": "Session fall on peer route lost",
    "both": "Send Standard and Extended Community attributes",
    "standard": "Send Standard Community attribute",
    "extended": "Send Extended Community attribute",
    "all": "Apply to all paths",
    "route-map": "Apply route map to neighbor",
    "send": "Send additional paths to this neighbor",
    "receive": "Receive additional paths from this neighbor",
    "disable": "Disable additional paths for this neighbor",
    "advertise": "Advertise to this neighbor",
    "soft-reconfiguration": "Per neighbor soft reconfiguration",
    "most": "Maximum number of prefixes",
    "threshold": "Threshold value (%) at which to generate a warning",
    "restart": "Restart the connection after this many minutes",
    "warning-only": "Only give warning message when limit is exceeded",
    "exist-map": "Advertise prefix only if the condition exists",
    "non-exist-map": "Advertise prefix only if the condition does not exist",
    "inherit": "Inherit a template",
    "sequence": "Order of inheritance",
}


def checked_timers(**given: int) -> Timers:
    timers = Timers(**given)
    if timers.hold in (1, 2):
        raise CommandError("% Hold time must be either zero or greater than 2")
    if timers.least_hold > timers.hold:
        raise CommandError(
            "% Minimum acceptable hold time should be less than or equal to the configured hold time"
        )
    return timers


def _existing(config: FamilyConfig, peer: str) -> NeighborConfig:
    if peer not in config.scope.neighbors:
        raise CommandError("% Specify remote-as or peer-group commands first")
    return config.scope.neighbors[peer]


def _address(peer: str) -> Any:
    with suppress(ValueError):
        return any_address(peer)
    return None


def _create(config: FamilyConfig, peer: str) -> NeighborConfig:
    scope = config.scope
    if peer not in scope.neighbors:
        if not (address := _address(peer)):
            raise CommandError("% Create the peer-group first")
        scope.neighbors[peer] = NeighborConfig(peer, address)
        if scope.vrf or config.family is not IPV4 or scope.bgp.default_ipv4:
            scope.neighbors[peer].activate(config.family)
    return scope.neighbors[peer]


def _delete(config: FamilyConfig, peer: str) -> None:
    neighbors = config.scope.neighbors
    for name in [name for name, each in neighbors.items() if peer in (name, each.group)]:
        del neighbors[name]
        for lines in (
            config.scope.bgp.kept,
            *(each.kept for each in config.scope.families.values()),
        ):
            lines.remove_starting(f"neighbor {name}")


def _option(
    command: str,
    syntax: str,
    help: str,
    make: Callable[..., object] | None = None,
    *,
    key: str = "",
    session: bool = False,
) -> None:
    """`make` turns the command's values into the setting's; without it there is one, or a flag."""

    def apply(settings: Settings, negated: bool, typed: list[Any], values: dict[str, Any]) -> None:
        direction = values.pop("direction", "")
        name = "_".join(filter(None, [key or command.replace("-", "_"), direction]))
        if negated:
            settings.pop(name, None)
        else:
            value = make(**values) if make else next(iter(values.values()), True)
            settings[name] = Setting(value, tuple(typed))

    @FAMILY.command(f"{_NEIGHBOR} {command} {syntax}", help, _WORDS)
    def of_neighbor(
        config: FamilyConfig, peer: str, negated: bool, words: list[Any], **values: Any
    ) -> None:
        neighbor = _existing(config, peer)
        apply(
            neighbor.session if session else neighbor.policy.setdefault(config.family, {}),
            negated,
            words[2:],
            values,
        )

    @(SESSION_TEMPLATE if session else POLICY_TEMPLATE).command(f"{command} {syntax}", help, _WORDS)
    def of_template(
        template: NeighborConfig, negated: bool, words: list[Any], **values: Any
    ) -> None:
        settings = template.session if session else template.policy.setdefault(None, {})
        apply(settings, negated, words, values)


def _session(
    command: str, syntax: str, help: str, make: Callable[..., object] | None = None, key: str = ""
) -> None:
    _option(command, syntax, help, make, key=key, session=True)


def _joined(**words: object) -> str:
    return " ".join(map(str, words.values()))


register("as-number", Argument("<1-4294967295>", lambda text: AsNumber(as_number(text))))

_session(
    "local-as",
    "/ <value:as-number> [<first:no-prepend|> [<second:replace-as|>]]",
    "Specify a local-as number",
    lambda value, first="", second="": LocalAs(value, bool(first), bool(second)),
)
_session("description", "/ <value:line>", "Neighbor specific description")
_session("shutdown", "", "Administratively shut down this neighbor")
_session("transport connection-mode", "/ <value:active|passive>", "", key="connection_mode")
_session(
    "ebgp-multihop",
    "/ [<value:1-255>]",
    "Allow EBGP neighbors not on directly connected networks",
    lambda value=255: value,
)
_session("ttl-security hops", "/ <value:1-254>", "", key="ttl_security")
_session("password", "/ <value:secret>", "Set a password")
_session("disable-connected-check", "", "One-hop away EBGP peer using loopback address")
_session("update-source", "/ <value:interface>", "Source of routing updates")
_session("timers", f"/ {TIMERS}", "BGP per neighbor timers", checked_timers)
_session("fall-over bfd", "", "Use BFD to detect failure", key="bfd")
_session("fall-over", "", "")

_option(
    "send-community",
    "[<value:both|standard|extended>]",
    "Send Community attribute to this neighbor",
    _joined,
)
_option("route-reflector-client", "", "Configure a neighbor as Route Reflector client")
_option(
    "next-hop-self", "[<value:all|>]", "Disable the next hop calculation for this neighbor", _joined
)
_option("next-hop-unchanged", "", "Propagate next hop unchanged to this neighbor")
_option(
    "remove-private-as",
    "[<first:all|> [<second:replace-as|>]]",
    "Remove private AS number from outbound updates",
    _joined,
)
_option("as-override", "", "Override matching AS-number while sending update")
_option(
    "allowas-in",
    "/ [<value:1-10>]",
    "Accept as-path with my AS present in it",
    lambda value=3: value,
)
_option(
    "default-originate",
    "[route-map <name:word>]",
    "Originate default route to this neighbor",
    _joined,
)
_option(
    "advertisement-interval",
    "/ <value:0-600>",
    "Minimum interval between sending BGP routing updates",
)
_option(
    "additional-paths",
    "/ {<first:send|> [<second:receive|>] | <first:receive|disable>}",
    "Negotiate additional paths capabilities with this neighbor",
    _joined,
)
_option(
    "advertise additional-paths",
    "/ <value:path-selection>",
    "Advertise additional paths",
    key="advertise_paths",
)
_option("weight", "/ <value:0-65535>", "Set default weight for routes from this neighbor")
_option(
    "soft-reconfiguration inbound",
    "",
    "Allow inbound soft reconfiguration",
    key="soft_reconfiguration",
)
_option(
    "maximum-prefix",
    "/ <most:1-2147483647> [<threshold:1-100>] [restart <restart:1-65535> | <warning_only:warning-only|>]",
    "Maximum number of prefixes accepted from this peer",
    PrefixLimit,
)
_option(
    "advertise-map",
    "/ <name:word> <test:exist-map|non-exist-map> <value:word>",
    "Specify route-map for conditional advertisement",
    lambda name, test, value: Condition(name, test, value),
    key="condition",
)
_option("unsuppress-map", "/ <name:word>", "Route-map to selectively unsuppress suppressed routes")
for _command, _help in {
    "distribute-list": "Filter updates to/from this neighbor by access list",
    "prefix-list": "Filter updates to/from this neighbor by prefix list",
    "filter-list": "Establish BGP filters on the AS path",
    "route-map": "Apply route map to neighbor",
}.items():
    _option(_command, "<name:word> <direction:in|out>", _help)


@FAMILY.command(
    f"{_NEIGHBOR} / remote-as <asn:as-number>",
    "Specify a BGP neighbor",
    {"asn": "AS of remote neighbor", "remote-as": "Specify a BGP neighbor"},
)
def remote_as(config: FamilyConfig, peer: str, asn: int = 0) -> None:
    if asn:
        _create(config, peer).session["remote_as"] = Setting(asn, ("remote-as", asn))
    elif peer in config.scope.neighbors:
        _delete(config, peer)


@SESSION_TEMPLATE.command(
    "remote-as / <asn:as-number>", "Specify a BGP neighbor", {"asn": "Its AS"}
)
def template_remote_as(template: NeighborConfig, asn: int = 0) -> None:
    template.session.pop("remote_as", None)
    if asn:
        template.session["remote_as"] = Setting(asn, ("remote-as", asn))


@FAMILY.command(
    f"{_NEIGHBOR} peer-group [<group:word>]",
    "Member of the peer-group",
    {"group": "Peer-group name"},
)
def peer_group(config: FamilyConfig, peer: str, negated: bool, group: str = "") -> None:
    neighbors = config.scope.neighbors
    if bool(_address(peer)) != bool(group) and not negated:
        raise CommandError(
            "% Name a peer-group to create it, or an address and a peer-group to join it"
        )
    if negated:
        if group and "remote_as" in _existing(config, peer).session:
            neighbors[peer].group = ""
        else:
            _delete(config, peer)
    elif not group:
        neighbors.setdefault(peer, NeighborConfig(peer))
    elif group not in neighbors or neighbors[group].address:
        raise CommandError("% Configure the peer-group first")
    elif peer not in neighbors and not config.scope.session_settings(neighbors[group]).remote_as:
        raise CommandError("% Specify remote-as command first")
    else:
        member = _create(config, peer)
        member.group = group
        for family in (*neighbors[group].active, *({config.family} - {IPV4})):
            member.activate(family)


@FAMILY.command(f"{_NEIGHBOR} activate", "Enable the Address Family for this Neighbor")
def activate(config: FamilyConfig, peer: str, negated: bool) -> None:
    _existing(config, peer)
    for each in config.scope.neighbors.values():
        if peer in (each.name, each.group):
            each.activate(config.family, not negated)


@FAMILY.command(
    f"{_NEIGHBOR} inherit peer-session / <name:word>", "Inherit a peer-session template", _WORDS
)
def inherit_session(config: FamilyConfig, peer: str, name: str = "") -> None:
    neighbor = _create(config, peer) if name else _existing(config, peer)
    neighbor.session_template = name
    if not (name or neighbor.group or neighbor.session) and neighbor.address:
        _delete(config, peer)


@SESSION_TEMPLATE.command(
    "inherit peer-session / <name:word>", "Inherit a peer-session template", _WORDS
)
def template_inherit_session(template: NeighborConfig, name: str = "") -> None:
    template.session_template = name


@FAMILY.command(
    f"{_NEIGHBOR} inherit peer-policy / <name:word>", "Inherit a peer-policy template", _WORDS
)
def inherit_policy(config: FamilyConfig, peer: str, name: str = "") -> None:
    _existing(config, peer).policy_templates[config.family] = {0: name} if name else {}


@POLICY_TEMPLATE.command(
    "inherit peer-policy <name:word> <sequence:1-65535>", "Inherit a peer-policy template", _WORDS
)
def template_inherit_policy(
    template: NeighborConfig, name: str, sequence: int, negated: bool
) -> None:
    parents = template.policy_templates.setdefault(None, {})
    parents.pop(sequence, None)
    if not negated:
        parents[sequence] = name


_INERT = """{version|log-neighbor-changes|slow-peer} ...  Tuning
    transport {path-mtu-discovery|multi-session} ...  Transport"""
_UNSUPPORTED = """{capability|dmzlink-bw|send-label|soo|ha-mode|aigp|cluster-id} ...  Not modelled
    {translate-update|path-attribute} ...  Not modelled
    local-as <asn:asn> no-prepend replace-as dual-as  Accept either real AS or local AS
    fall-over {route-map|bfd} <rest:line>  Not modelled
    shutdown graceful ...  Gracefully shut down this neighbor
    advertise {best-external|diverse-path} ...  Not modelled"""
for _declare, _table in ((inert, _INERT), (unsupported, _UNSUPPORTED)):
    _declare(FAMILY, "\n".join(f"{_NEIGHBOR} {row.strip()}" for row in _table.splitlines()))
    _declare(SESSION_TEMPLATE, _table)
    _declare(POLICY_TEMPLATE, _table)
