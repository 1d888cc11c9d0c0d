"""Why a route that a router has is not in one of its protocols."""

from iosim.lab.explain.evidence import blame
from iosim.router.router import Router
from iosim.routing.policy.observing import observing
from iosim.routing.redistribution import Redistributions, imported
from iosim.routing.rib import Rib
from iosim.routing.route import CONNECTED, Route, Source


def not_taken_in(
    router: Router, rib: Rib, route: Route, rules: Redistributions, into: Source, otherwise: str
) -> str:
    """`otherwise` is the protocol's own reason, for a route that redistribution does offer it."""
    assert router.host
    with observing() as decisions:
        if imported(rib, route.prefix, rules, router.host.policy, into):
            return f"{router.name} redistributes {route.source} into {into}, but {otherwise}"
    if decisions:
        return f"{router.name} does not redistribute it into {into}: it is denied by {blame(router, decisions)}"
    if route.source in rules:
        needs = (
            "`bgp redistribute-internal`"
            if route.source.protocol == "bgp"
            else "`match` on the redistribute line"
        )
        return f"{router.name} redistributes {route.source} into {into}, but a route of type {route.kind} needs {needs}"
    if route.source is CONNECTED:
        return f"no `network` line of {into} on {router.name} takes it in, and there is no `redistribute connected`"
    return f"{router.name} has it from {route.source}, and {into} there has no `redistribute {route.source}`"
