"""Everything that a router is made of. A new protocol needs one line in `PROTOCOLS`."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec

from iosim.routing.host import Service
from iosim.routing.policy.packet_filter import PacketFilter
from iosim.routing.static import StaticRouting

# Each folder's `commands` and `show` declare its grammar, and `process.SERVICE` is what runs.
PROTOCOLS = ("cdp", "gre", "bfd", "eigrp", "ospf", "rip", "bgp")

_GRAMMAR = (
    "cli.commands",
    "net.commands",
    "net.ip_commands",
    "net.probe_commands",
    "net.show_interfaces",
    "net.show_ip",
    "routing.debug",
    "routing.key_commands",
    "routing.policy.acl_commands",
    "routing.policy.clauses",
    "routing.policy.list_commands",
    "routing.policy.show",
    "routing.show",
    "routing.show_cef",
    "routing.show_protocols",
    "routing.show_ipv6",
    "routing.static_commands",
    "routing.vrf",
    *(f"protocols.{name}.{module}" for name in PROTOCOLS for module in ("commands", "show")),
    "router.access",
    "router.banners",
    "router.commands",
    "router.log_commands",
    "router.storage",
    "router.telnet",
    "router.vty",
    "router.unmodelled",
)


@cache
def declare_grammar() -> None:
    for module in _GRAMMAR:
        # Not every protocol has something to show.
        if not module.startswith("protocols.") or find_spec(f"iosim.{module}"):
            import_module(f"iosim.{module}")


@cache
def services() -> tuple[type[Service], ...]:
    protocols = [import_module(f"iosim.protocols.{name}.process").SERVICE for name in PROTOCOLS]
    return (PacketFilter, StaticRouting, *protocols)


@cache
def udp_ports() -> tuple[int, ...]:
    return tuple(port for kind in services() for port in kind.udp_ports)
