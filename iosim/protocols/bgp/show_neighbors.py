"""`show ip bgp summary`, `neighbors` and `peer-group`."""

from collections.abc import Iterator

from iosim.cli.results import CommandError
from iosim.kernel.units import MILLISECOND, age
from iosim.net.address import FAMILIES, Family, dotted
from iosim.net.tcp_connection import ACK_HOLD, WINDOW, Connection
from iosim.protocols.bgp.adj_rib_out import advertisement_interval
from iosim.protocols.bgp.attributes import as_text
from iosim.protocols.bgp.loc_rib import LocRib
from iosim.protocols.bgp.neighbor import Neighbor
from iosim.protocols.bgp.peering import Peering
from iosim.protocols.bgp.settings import PolicySettings
from iosim.protocols.bgp.show_table import update_group
from iosim.protocols.bgp.table import Activity, Kind

_MESSAGES = ("Opens", "Notifications", "Updates", "Keepalives", "Route Refresh")
# What one entry of each kind costs IOS 15, in bytes.
_NETWORK, _PATH, _ATTRIBUTES, _AS_PATH = 144, 84, 160, 24


def _idle_reason(neighbor: Neighbor) -> str:
    return " (Admin)" if neighbor.settings.shutdown else " (PfxCt)" if neighbor.over_limit else ""


def family_name(table: LocRib) -> str:
    return f"{f'VPNv{table.family.version}' if table.speaker.vrf else table.family.name} Unicast"


def summary(tables: list[LocRib]) -> Iterator[str]:
    """Of one table, or of one address family's in all the VRFs."""
    first, version = tables[0], sum(table.version - 1 for table in tables) + 1
    asn = as_text(first.bgp.asn, first.bgp.as_dotted)
    yield f"BGP router identifier {dotted(first.speaker.router_id)}, local AS number {asn}"
    yield f"BGP table version is {version}, main routing table version {version}"
    if any(table.destinations for table in tables):
        yield from _memory(tables)
    yield ""
    yield "Neighbor        V           AS MsgRcvd MsgSent   TblVer  InQ OutQ Up/Down  State/PfxRcd"
    for table in tables:
        yield from _summary_rows(table)


def _summary_rows(table: LocRib) -> Iterator[str]:
    dots, now = table.bgp.as_dotted, table.host.scheduler.now
    for neighbor in table.speaker.sorted_neighbors(table.family):
        name, peering, session = (
            neighbor.name,
            neighbor.peerings.get(table.family),
            neighbor.established,
        )
        if len(name) > 15:
            yield name
            name = ""
        state = "(NoNeg)" if session else neighbor.state.name + _idle_reason(neighbor)
        queued = len(session.connection.unsent) if session else 0
        yield (
            f"{name:15} 4 {as_text(neighbor.settings.remote_as, dots):>12} "
            f"{sum(neighbor.messages_received):7} {sum(neighbor.messages_sent):7} "
            f"{peering.adj_rib_out.version if peering else 1:8}    0 {queued:4} "
            f"{'never' if neighbor.changed_at is None else age(now - neighbor.changed_at):8} "
            f"{f'{len(peering.adj_rib_in.paths):8}' if peering else state}"
        )


def _memory(tables: list[LocRib]) -> Iterator[str]:
    destinations = [each for table in tables for each in table.destinations.values()]
    paths = [path for destination in destinations for path in destination.paths]
    attributes = {(path.attributes, path.weight) for path in paths}
    best = {(each.best.attributes, each.best.weight) for each in destinations if each.best}
    as_paths = {path.attributes.as_path for path in paths if path.attributes.as_path}
    rows = [
        (f"{len(destinations)} network", len(destinations) * _NETWORK),
        (f"{len(paths)} path", len(paths) * _PATH),
        (
            f"{len(attributes)}/{len(best)} BGP path/bestpath attribute",
            len(attributes) * _ATTRIBUTES,
        ),
        *[(f"{len(as_paths)} BGP AS-PATH", len(as_paths) * _AS_PATH)] * bool(as_paths),
        ("0 BGP route-map cache", 0),
        ("0 BGP filter-list cache", 0),
    ]
    yield from (f"{what} entries using {size} bytes of memory" for what, size in rows)
    yield f"BGP using {sum(size for _, size in rows)} total bytes of memory"
    if any(table.config.dampening for table in tables):
        history, damped = sum(p.withdrawn for p in paths), sum(p.damped for p in paths)
        yield f"Dampening enabled. {history} history paths, {damped} dampened paths"
    prefixes = sum(table.prefixes_added for table in tables)
    added = sum(table.paths_added for table in tables)
    yield (
        f"BGP activity {prefixes}/{prefixes - len(destinations)} prefixes, "
        f"{added}/{added - len(paths)} paths, scan interval 60 secs"
    )


def details(neighbor: Neighbor) -> Iterator[str]:
    settings, session, speaker = neighbor.settings, neighbor.established, neighbor.speaker
    now, dots = neighbor.host.scheduler.now, speaker.config.as_dotted
    vrf = f"vrf {speaker.vrf},  " if speaker.vrf else ""
    local = f" local AS {as_text(settings.local_as.asn, dots)}," if settings.local_as else ""
    link = "internal" if neighbor.kind is Kind.INTERNAL else "external"
    yield f"BGP neighbor is {neighbor.name},  {vrf}remote AS {as_text(settings.remote_as, dots)},{local} {link} link"
    if settings.bfd:
        yield " Fall over configured for session"
        yield " BFD is configured."
    if settings.description:
        yield f" Description: {settings.description}"
    if neighbor.config.group:
        yield f" Member of peer-group {neighbor.config.group} for session parameters"
    if settings.shutdown:
        yield " Administratively shut down"
    yield f"  BGP version 4, remote router ID {dotted(neighbor.router_id if session else 0)}"
    if neighbor.kind is Kind.CONFEDERATION:
        yield "  Neighbor under common administration"
    since = (
        f", {'up' if session else 'down'} for {age(now - neighbor.changed_at)}"
        if neighbor.changed_at
        else ""
    )
    yield f"  BGP state = {neighbor.state.name}{since}"
    yield from _session(neighbor)
    configured = next((each.advertisement_interval for each in neighbor.policies.values()), None)
    interval = advertisement_interval(neighbor.kind, speaker.vrf, None)
    yield f"  Default minimum time between advertisement runs is {interval} seconds"
    if configured is not None:
        yield f"  Minimum time between advertisement runs is {configured} seconds"
    for family, policy in neighbor.policies.items():
        yield from ("", *_family(neighbor, family, policy))
    yield from ("", *_history(neighbor))
    yield from _tcp(session.connection) if session else ["  No active TCP connection"]
    yield ""


def peer_groups(table: LocRib, name: str = "") -> Iterator[str]:
    bgp, neighbors = table.bgp, table.speaker.sorted_neighbors(table.family)
    scope = bgp.scope(table.speaker.vrf)
    groups = [
        each for each in scope.neighbors.values() if not each.address and name in ("", each.name)
    ]
    if name and not groups:
        raise CommandError("% No such peer-group")
    for group in groups:
        asn = scope.session_settings(group).remote_as
        members = [each for each in neighbors if each.config.group == group.name]
        is_internal = asn == bgp.asn or any(each.kind is Kind.INTERNAL for each in members)
        kind = Kind.INTERNAL if is_internal else Kind.EXTERNAL
        remote = f",  remote AS {as_text(asn, bgp.as_dotted)}" if asn else ""
        interval = advertisement_interval(kind, scope.vrf, None)
        yield from (f"BGP peer-group is {group.name}{remote}", "  BGP version 4")
        yield f"  Default minimum time between advertisement runs is {interval} seconds"
        yield from ("", f" For address family: {family_name(table)}")
        yield f"  BGP neighbor is {group.name}, peer-group {kind.name.lower()}, members:"
        yield "  " + "".join(f"{each.name} " for each in members)
        yield "  Index 0, Advertise bit 0"
        yield from _policy(scope.policy_settings(group, table.family), None)


def _session(neighbor: Neighbor) -> Iterator[str]:
    session, now, timers = (
        neighbor.established,
        neighbor.host.scheduler.now,
        neighbor.settings.timers,
    )
    if session:
        yield (
            f"  Last read {age(now - session.last_read)}, last write {age(now - session.last_write)}, "
            f"hold time is {session.hold_time}, keepalive interval is {session.keepalive_time} seconds"
        )
    if timers:
        yield f"  Configured hold time is {timers.hold}, keepalive interval is {timers.keepalive} seconds"
        yield f"  Minimum holdtime from neighbor is {timers.least_hold} seconds"
    yield from (
        "  Neighbor sessions:",
        f"    {int(bool(session))} active, is not multisession capable (disabled)",
    )
    if not session or not session.ours or not session.theirs:
        return
    yield from ("  Neighbor capabilities:", "    Route refresh: advertised and received(new)")
    yield "    Four-octets ASN Capability: advertised and received"
    for family in FAMILIES:
        offers = {
            "advertised": session.ours.offers(family),
            "received": session.theirs.offers(family),
        }
        if any(offers.values()):
            yield f"    Address family {family.name} Unicast: {' and '.join(w for w, on in offers.items() if on)}"
    yield "    Enhanced Refresh Capability: advertised and received"
    yield from (
        "    Multisession Capability: ",
        "    Stateful switchover support enabled: NO for session 1",
    )
    yield from (
        "  Message statistics:",
        "    InQ depth is 0",
        f"    OutQ depth is {len(session.connection.unsent)}",
    )
    yield from ("    ", "                         Sent       Rcvd")
    counts = zip(_MESSAGES, neighbor.messages_sent, neighbor.messages_received, strict=True)
    for name, sent, received in counts:
        yield f"    {name + ':':15}{sent:10} {received:10}"
    yield f"    {'Total:':15}{sum(neighbor.messages_sent):10} {sum(neighbor.messages_received):10}"


def _family(neighbor: Neighbor, family: Family, policy: PolicySettings) -> Iterator[str]:
    peering, table = neighbor.peerings.get(family), neighbor.speaker.tables[family]
    yield f" For address family: {family_name(table)}"
    if vrf := neighbor.speaker.vrf:
        yield f"  Translates address family {family.name} Unicast for VRF {vrf}"
    if peering:
        yield f"  Session: {neighbor.name}"
    yield f"  BGP table version {table.version}, neighbor version {peering.adj_rib_out.version if peering else 1}/0"
    yield "  Output queue size : 0"
    group = update_group(peering) if peering else 0
    yield f"  Index {group}, Advertise bit {max(0, group - 1)}"
    if peering:
        yield f"  {group} update-group member"
    yield from _policy(policy, peering)
    yield from _activity(peering)
    if limit := policy.maximum_prefix:
        yield f"  Maximum prefixes allowed {limit.most}{' (warning-only)' * bool(limit.warning_only)}"
        yield f"  Threshold for warning message {limit.threshold}%"


def _policy(policy: PolicySettings, peering: Peering | None) -> Iterator[str]:
    notes = {
        "Route-Reflector Client": policy.route_reflector_client,
        "Inbound soft reconfiguration allowed": policy.soft_reconfiguration,
        "NEXT_HOP is always this router for eBGP paths": policy.next_hop_self is not None,
        "Community attribute sent to this neighbor": policy.send_community is not None,
        "Private AS number removed from updates to this neighbor": policy.remove_private_as
        is not None,
        "Overrides the neighbor AS with my AS before sending updates": policy.as_override,
        f"My AS number is allowed for {policy.allowas_in} number of times": policy.allowas_in,
        f"Default weight {policy.weight}": policy.weight,
    }
    yield from (f"  {note}" for note, applies in notes.items() if applies)
    if policy.default_originate is not None:
        yield (
            f"  Default information originate, "
            f"default {'' if peering and peering.adj_rib_out.default else 'not '}sent"
        )
    for direction, way in (("in", "Incoming"), ("out", "Outgoing")):
        kinds = (
            f"{way} update network filter list",
            f"{way} update prefix filter list",
            f"{way} update AS path filter list",
            f"Route map for {way.lower()} advertisements",
        )
        yield from (
            f"  {kind} is {name}"
            for kind, name in zip(kinds, policy.filters(direction), strict=True)
            if name
        )
    if condition := policy.condition:
        status = "Advertise" if peering and peering.adj_rib_out.condition_holds else "Withdraw"
        yield f"  Condition-map {condition.condition_map}, Advertise-map {condition.advertise_map}, status: {status}"
    yield from (
        "  Slow-peer detection is disabled",
        "  Slow-peer split-update-group dynamic is disabled",
    )


def _activity(peering: Peering | None) -> Iterator[str]:
    """IOS prints it, with zeros, for a neighbour that is down, and NAPALM counts on that."""
    sent, received, advertised, pairs = Activity(), Activity(), 0, []
    if peering:
        sent, received = peering.adj_rib_out.activity, peering.adj_rib_in.activity
        advertised = peering.adj_rib_out.paths_sent
        paths = peering.adj_rib_in.paths.items()
        pairs = [(peering.table.destinations[prefix], path) for (prefix, _), path in paths]
    current = len(pairs)

    def row(name: str, sent: object, received: object, width: int = 22) -> str:
        return f"    {name + ':':{width}}{sent:>11}{received:>11}"

    yield from (
        "                                 Sent       Rcvd",
        "  Prefix activity:               ----       ----",
    )
    consumes = f" (Consumes {current * _PATH} bytes)" if current else ""
    yield row("Prefixes Current", advertised, current) + consumes
    yield row("Prefixes Total", sent.total, received.total)
    yield row("Implicit Withdraw", sent.implicit, received.implicit)
    yield row("Explicit Withdraw", sent.explicit, received.explicit)
    yield row("Used as bestpath", "n/a", sum(path is each.best for each, path in pairs))
    yield row("Used as multipath", "n/a", sum(path in each.multipaths for each, path in pairs))
    yield from ("", "                                   Outbound    Inbound")
    yield "  Local Policy Denied Prefixes:    --------    -------"
    for reason in sent.denied | received.denied:
        # A list or a map works in both directions, and a rule in one.
        otherwise = 0 if reason.islower() else "n/a"
        yield row(
            reason, sent.denied.get(reason, otherwise), received.denied.get(reason, otherwise), 28
        )
    yield row("Total", sum(sent.denied.values()), sum(received.denied.values()), 28)
    yield f"  Number of NLRIs in the update sent: max {sent.largest}, min 0"


def _history(neighbor: Neighbor) -> Iterator[str]:
    settings, count = neighbor.settings, neighbor.times_established
    has = "does have" if neighbor.has_route else "does not have"
    yield f"  Address tracking is enabled, the RIB {has} a route to {neighbor.name}"
    yield f"  Connections established {count}; dropped {count - bool(neighbor.established)}"
    if reset := neighbor.last_reset:
        yield f"  Last reset {age(neighbor.host.scheduler.now - reset[0])}, due to {reset[1]}"
    else:
        yield "  Last reset never"
    if neighbor.kind is not Kind.INTERNAL and not neighbor.single_hop:
        yield f"  External BGP neighbor may be up to {settings.ttl_security or settings.ebgp_multihop} hops away."
    elif neighbor.single_hop and not settings.disable_connected_check:
        if not neighbor.connected_interface():
            yield "  External BGP neighbor not directly connected."
        yield "  External BGP neighbor configured for connected checks (single-hop no-disable-connected-check)"
    yield from ("  Transport(tcp) path-mtu-discovery is enabled", "  Graceful-Restart is disabled")


def _tcp(connection: Connection) -> Iterator[str]:
    ends, options, counts = connection.ends, connection.options, connection.statistics
    text = ends.family.text
    sent = [
        n & 0xFFFFFFFF
        for n in (connection.initial_send, connection.send_unacked, connection.send_next)
    ]
    yield f"Connection state is {connection.state.name}, I/O status: 1, unread input bytes: 0"
    # "Mininum" is IOS's spelling, and parsers look for it.
    yield f"Connection is ECN Disabled, Mininum incoming TTL {options.minimum_ttl}, Outgoing TTL {options.ttl}"
    yield f"Local host: {text(ends.local)}, Local port: {ends.local_port}"
    yield f"Foreign host: {text(ends.remote)}, Foreign port: {ends.remote_port}"
    yield from (
        "",
        f"Enqueued packets for retransmit: {len(connection.unacked)}, input: 0  mis-ordered: 0 (0 bytes)",
        "",
    )
    yield "iss: {:10}  snduna: {:10}  sndnxt: {:10}".format(*sent)
    yield f"irs: {connection.initial_receive:10}  rcvnxt: {connection.receive_next & 0xFFFFFFFF:10}"
    yield from ("", f"sndwnd: {WINDOW:6}  scale:      0  maxrcvwnd: {WINDOW:6}", "")
    times = [time // MILLISECOND for time in (connection.smoothed_rtt, connection.rto, ACK_HOLD)]
    yield "SRTT: {} ms, RTTO: {} ms, ACK hold: {} ms".format(*times)
    yield f"Status Flags: {'passive' if connection.passive else 'active'} open"
    yield f"Option Flags: nagle, path mtu capable{', md5' * bool(options.password)}"
    yield from (
        "IP Precedence value : 6",
        "",
        f"Datagrams (max data segment is {connection.mss} bytes):",
    )
    yield (
        f"Rcvd: {counts.received} (out of order: {counts.out_of_order}), "
        f"with data: {counts.received_with_data}, total data bytes: {counts.received_bytes}"
    )
    yield (
        f"Sent: {counts.sent} (retransmit: {counts.retransmitted}, fastretransmit: 0, partialack: 0, "
        f"Second Congestion: 0), with data: {counts.sent_with_data}, total data bytes: {counts.sent_bytes}"
    )
