"""Configuring and showing access lists."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from iosim.cli.arguments import Argument, Hint, Unfinished, number, register
from iosim.cli.grammar import Form, Mode
from iosim.cli.keeping import unsupported
from iosim.cli.modes import GLOBAL, PRIVILEGED_EXEC, USER_EXEC, submode
from iosim.cli.results import CommandError, Enter
from iosim.config.layout import Place
from iosim.net.address import BY_KEYWORD, IPV4, IPV6, Family
from iosim.net.commands import INTERFACE
from iosim.net.config import InterfaceConfig
from iosim.routing.host import Host
from iosim.routing.policy.acl import (
    DSCPS,
    ICMP_NAMES,
    PORTS,
    PRECEDENCES,
    PROTOCOLS,
    AccessList,
    Addresses,
    Ports,
    Rule,
)
from iosim.routing.policy.config import Policy, by_name

STANDARD_ACL = submode("config-std-nacl", "Standard Access List configuration commands")
EXTENDED_ACL = submode("config-ext-nacl", "Extended Access List configuration commands")
IPV6_ACL = submode("config-ipv6-acl", "IPv6 Access List configuration commands")


@dataclass(frozen=True)
class _Addresses(Argument):
    """`any`, `host A`, `A WILDCARD` or `X::/n`; in a standard list also a bare `A`."""

    family: Family = IPV4
    standard: bool = False

    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        family, word, every = self.family, words[start].lower(), self.family.masks[-1]
        following = words[start + 1] if start + 1 < len(words) else None
        if "any".startswith(word):
            return Addresses(), 1
        if "host".startswith(word):
            if following is None:
                raise Unfinished((self.placeholder, "Host address"))
            return Addresses(family.parse(following), every), 2
        if family is IPV6:
            network, length = family.parse_address(word).subnet
            return Addresses(network, family.masks[length]), 1
        base = family.parse(word)
        if self.standard and not (following and following[0].isdigit()):
            return Addresses(base, every), 1
        if following is None:
            raise Unfinished((self.placeholder, "Wildcard bits"))
        care = every ^ family.parse(following)
        return Addresses(base & care, care), 2

    def hints(self, help: str) -> list[Hint]:
        return [(self.placeholder, help), ("any", "Any host"), ("host", "A single host")]

    def keywords(self) -> list[str]:
        return ["any", "host"]


class _Ports(Argument):
    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        operator = words[start].lower()
        if operator not in self.keywords():
            raise ValueError(operator)
        names = []
        for word in words[
            start + 1 : start + 1 + {"eq": 10, "neq": 10, "range": 2}.get(operator, 1)
        ]:
            if not (word.isdigit() or word.lower() in PORTS):
                break
            names.append(word.lower())
        if len(names) < (2 if operator == "range" else 1):
            if start + 1 + len(names) == len(words):
                raise Unfinished(("<0-65535>", "Port number or name"))
            raise ValueError(operator)
        numbers = tuple(PORTS.get(name) or number(name, 0, 65535) for name in names)
        common = {80: "www", 23: "telnet", 179: "bgp", 53: "domain", 21: "ftp", 25: "smtp"}
        shown = [common.get(port, name) for port, name in zip(numbers, names, strict=True)]
        return Ports(operator, numbers, " ".join([operator, *shown])), 1 + len(names)

    def hints(self, help: str) -> list[Hint]:
        meanings = ("on a given port", "not on a given port", "above", "below", "in a range")
        pairs = zip(self.keywords(), meanings, strict=True)
        return [(word, f"Match only packets {meaning}") for word, meaning in pairs]

    def keywords(self) -> list[str]:
        return ["eq", "neq", "gt", "lt", "range"]


@dataclass(frozen=True)
class _Named(Argument):
    """One of many names, or a number up to `highest`."""

    names: tuple[str, ...] = ()
    highest: int = 255

    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        word = words[start].lower()
        fitting = [word] if word in self.names else [n for n in self.names if n.startswith(word)]
        return fitting[0] if len(fitting) == 1 else str(number(word, 0, self.highest)), 1

    def hints(self, help: str) -> list[Hint]:
        return [(word, help) for word in (f"<0-{self.highest}>", *self.names)]

    def keywords(self) -> list[str]:
        return list(self.names)


def _numbered(*ranges: range) -> Argument:
    def convert(text: str) -> str:
        if not any(number(text, 1, 2699) in each for each in ranges):
            raise ValueError(text)
        return str(int(text))

    return Argument(",".join(f"<{each.start}-{each.stop - 1}>" for each in ranges), convert)


register("standard-addresses", _Addresses("A.B.C.D", standard=True))
register("ipv4-addresses", _Addresses("A.B.C.D"))
register("ipv6-addresses", _Addresses("X:X:X:X::X/<0-128>", family=IPV6))
register("ports", _Ports(""))
register("ip-protocol", _Named("", names=("ip", "ipv6", *PROTOCOLS)))
register("icmp", _Named("", names=tuple(ICMP_NAMES)))
register("precedence", _Named("", names=tuple(PRECEDENCES), highest=7))
register("dscp", _Named("", names=tuple(DSCPS), highest=63))
register("standard-number", _numbered(range(1, 100), range(1300, 2000)))
register("extended-number", _numbered(range(100, 200), range(2000, 2700)))

_WORDS = {
    "access-list": "Add an access list entry",
    "name": "Access list number or name",
    "sequence": "Sequence number",
    "permit": "Specify packets to forward",
    "deny": "Specify packets to reject",
    "remark": "Access list entry comment",
    "text": "Comment up to 100 characters",
    "protocol": "An IP protocol",
    "source": "Source address",
    "destination": "Destination address",
    "icmp": "ICMP message type",
    "code": "ICMP message code",
    "established": "Match established connections",
    "fragments": "Check non-initial fragments",
    "precedence": "Match packets with given precedence value",
    "dscp": "Match packets with given dscp value",
    "log": "Log matches against this entry",
    "log-input": "Log matches against this entry",
    "standard": "Standard Access List",
    "extended": "Extended Access List",
    "in": "Inbound packets",
    "out": "Outbound packets",
    "ip": "IP information",
    "ipv6": "IPv6 information",
}
_STANDARD = "<action:permit|deny> <source:standard-addresses> [<log:log|>]"


def _extended(kind: str) -> str:
    return (
        f"<action:permit|deny> <protocol:ip-protocol> <source:{kind}> [<source_ports:ports>]"
        f" <destination:{kind}> [<ports:ports> | <icmp:icmp> [<code:0-255>]] {{established"
        " | fragments | precedence <precedence:precedence> | dscp <dscp:dscp> | <log:log|log-input>}*"
    )


def _rule(action: str, code: int | None = None, **fields: Any) -> Rule:
    protocol = fields.get("protocol", "")
    if protocol.isdigit():
        names = {str(number): name for name, number in PROTOCOLS.items()}
        protocol = fields["protocol"] = names.get(protocol, protocol)
    if protocol not in ("tcp", "udp") and ("ports" in fields or "source_ports" in fields):
        raise CommandError("% Only tcp and udp entries have ports")
    if "icmp" in fields and (
        protocol != "icmp" or (code is not None and not fields["icmp"].isdigit())
    ):
        raise CommandError(f"% '{fields['icmp']}' does not belong in this {protocol} entry")
    if code is not None:
        fields["icmp"] += f" {code}"
    if fields.get("precedence", "").isdigit():
        fields["precedence"] = PRECEDENCES[int(fields["precedence"])]
    return Rule(action == "permit", **fields)


def _edit(
    acl: AccessList,
    negated: bool,
    sequence: int | None = None,
    established: bool = False,
    fragments: bool = False,
    **fields: Any,
) -> None:
    rule = _rule(established=established, fragments=fragments, **fields)
    if negated:
        acl.remove(lambda entry: entry.rule == rule)
    elif not acl.add(rule, sequence):
        raise CommandError("% Duplicate sequence number")


def _remove_sequence(acl: AccessList, sequence: int) -> None:
    acl.remove(lambda entry: entry.sequence == sequence)


def _remark(acl: AccessList, text: str, negated: bool, sequence: int = 0) -> None:
    if not negated:
        acl.trailing_remarks.append(text)
        return
    for remarks in (acl.trailing_remarks, *(entry.remarks for entry in acl.entries)):
        remarks[:] = [remark for remark in remarks if remark != text]


_NOT_MODELLED = (
    "{time-range|reflect|option|ttl|tos|match-any|match-all|ack|syn|fin|rst|routing} ..."
)
_SEQUENCE = "<sequence:1-2147483647>"


def _declare(mode: Mode, rule: str, sequence: str) -> None:
    mode.command(f"[{sequence}] {rule}", "", _WORDS)(_edit)
    mode.command(f"[{sequence}] remark <text:line>", "", _WORDS)(_remark)
    mode.command(sequence, "", _WORDS, forms=Form.NO)(_remove_sequence)


_declare(STANDARD_ACL, _STANDARD, _SEQUENCE)
_declare(EXTENDED_ACL, _extended("ipv4-addresses"), _SEQUENCE)
_declare(IPV6_ACL, _extended("ipv6-addresses"), f"[sequence] {_SEQUENCE}")
IPV6_ACL.command(f"{_extended('ipv6-addresses')} sequence {_SEQUENCE}", "", _WORDS)(_edit)
for _mode, _kind in ((EXTENDED_ACL, "ipv4-addresses"), (IPV6_ACL, "ipv6-addresses")):
    unsupported(
        _mode,
        f"""
        [{_SEQUENCE}] {_extended(_kind)} {_NOT_MODELLED}
        [{_SEQUENCE}] {{permit|deny}} [<protocol:ip-protocol> [<source:{_kind}>]] object-group ...
        [{_SEQUENCE}] evaluate ...  Evaluate a reflexive access list
        """,
    )
unsupported(
    GLOBAL,
    f"access-list <name:extended-number> {_extended('ipv4-addresses')} {_NOT_MODELLED}",
    Place.LISTS,
)


def _named(policy: Policy, family: Family, name: str, extended: bool) -> AccessList:
    acl = policy.access_lists.setdefault((family, name), AccessList(family, name, extended))
    if acl.extended != extended:
        kind = "extended" if acl.extended else "standard"
        raise CommandError(f"% A named {kind} IP access list with this name already exists")
    return acl


@GLOBAL.command(f"access-list <name:standard-number> / {_STANDARD}", "", _WORDS)
@GLOBAL.command(f"access-list <name:extended-number> / {_extended('ipv4-addresses')}", "", _WORDS)
@GLOBAL.command(
    "access-list {<name:standard-number>|<name:extended-number>} remark <text:line>", "", _WORDS
)
def numbered_list(
    policy: Policy,
    name: str,
    negated: bool,
    text: str = "",
    established: bool = False,
    fragments: bool = False,
    **fields: Any,
) -> None:
    if negated:  # the whole list goes, whatever else was typed: a trap that IOS is known for
        policy.access_lists.pop((IPV4, name), None)
        return
    rule = None if text else _rule(established=established, fragments=fragments, **fields)
    acl = _named(policy, IPV4, name, 100 <= int(name) < 200 or int(name) >= 2000)
    if rule:
        acl.add(rule, None)
    else:
        acl.trailing_remarks.append(text)


@GLOBAL.command("ip access-list <kind:standard|extended> <name:word>", "", _WORDS)
@GLOBAL.command("ipv6 access-list <name:word>", "", _WORDS)
def named_list(policy: Policy, name: str, negated: bool, kind: str = "") -> Enter | None:
    family = IPV4 if kind else IPV6
    if negated:
        policy.access_lists.pop((family, name), None)
        return None
    if kind and name.isdigit():
        extended = name.isascii() and (100 <= int(name) < 200 or 2000 <= int(name) < 2700)
        valid = name.isascii() and (extended or 0 < int(name) < 100 or 1300 <= int(name) < 2000)
        if not valid or extended != (kind == "extended"):
            raise CommandError("%\n% Invalid access list name.")
    mode = {"standard": STANDARD_ACL, "extended": EXTENDED_ACL}.get(kind, IPV6_ACL)
    return Enter(mode, [_named(policy, family, name, kind != "standard")])


@GLOBAL.command(
    "ip access-list resequence <name:word> <first:1-2147483647> <step:1-2147483647>",
    "Resequence Access List",
    {**_WORDS, "first": "Starting Sequence Number", "step": "Step to increment by"},
    forms=Form.PLAIN,
)
def resequence(policy: Policy, name: str, first: int, step: int) -> None:
    acl = policy.access_lists.get((IPV4, name))
    for index, entry in enumerate(acl.entries if acl else ()):
        entry.sequence = first + index * step


@INTERFACE.command(
    "ip access-group [<name:word>] <direction:in|out>", "Specify access control for packets", _WORDS
)
@INTERFACE.command("ipv6 traffic-filter <name:word> <direction:in|out>", "Access control", _WORDS)
def access_group(
    config: InterfaceConfig, direction: str, negated: bool, name: str = "", ipv6: bool = False
) -> None:
    key = (IPV6 if ipv6 else IPV4, direction)
    if negated:
        config.access_groups.pop(key, None)
    elif not name:
        raise CommandError("% Incomplete command.\n")
    else:
        config.access_groups[key] = name


def _chosen(host: Host, family: str, name: str) -> list[AccessList]:
    return [
        acl
        for acl in host.policy.access_lists.values()
        if name in ("", acl.name) and BY_KEYWORD.get(family, acl.family) is acl.family
    ]


@USER_EXEC.command("show access-lists [<name:word>]", "List access lists", _WORDS)
@USER_EXEC.command("show <family:ip|> access-lists [<name:word>]", "List access lists", _WORDS)
@USER_EXEC.command("show <family:ipv6|> access-list [<name:word>]", "List access lists")
def show_access_lists(host: Host, family: str = "", name: str = "") -> Iterator[str]:
    acls = _chosen(host, family, name)
    for acl in sorted(acls, key=lambda a: (a.family.version, a.extended, by_name(a.name))):
        kind = "IPv6" if acl.family is IPV6 else "Extended IP" if acl.extended else "Standard IP"
        yield f"{kind} access list {acl.name}"
        for entry in acl.entries:
            hits = f" ({entry.hits} match{'es' * (entry.hits > 1)})" if entry.hits else ""
            text = entry.rule.text(acl.family, shown=True) + hits
            ipv6 = acl.family is IPV6
            yield (
                f"    {text} sequence {entry.sequence}" if ipv6 else f"    {entry.sequence} {text}"
            )


@PRIVILEGED_EXEC.command(
    "clear [ip] access-list counters [<name:word>]",
    "",
    {**_WORDS, "access-list": "Clear access list statistics", "counters": "Clear its counters"},
)
def clear_counters(host: Host, name: str = "") -> None:
    for acl in _chosen(host, "", name):
        for entry in acl.entries:
            entry.hits = 0
