"""A neighbour's lists and route-map, which work alike in both directions."""

from iosim.protocols.bgp.settings import PolicySettings
from iosim.routing.policy.candidate import Candidate
from iosim.routing.policy.config import Policy


def denial(policy: Policy, settings: PolicySettings, direction: str, route: Candidate) -> str:
    """What denies the route, as `show ip bgp neighbors` names it; empty if nothing does."""
    acl, prefixes, paths, route_map = settings.filters(direction)
    if paths and not policy.as_path_permits(paths, route.as_path):
        return "filter-list"
    if acl and not policy.acl_permits_route(route.family, acl, route.prefix):
        return "distribute-list"
    if prefixes and not policy.prefix_list_permits(route.family, prefixes, route.prefix):
        return "prefix-list"
    return "route-map" if route_map and not policy.apply(route_map, route) else ""


def looks_at_addresses(policy: Policy, settings: PolicySettings, direction: str) -> bool:
    """If not, routes with the same attributes fare alike, and one can be tried for them all."""
    acl, prefixes, _, route_map = settings.filters(direction)
    matches = (
        kind for each in policy.route_maps.get(route_map, {}).values() for kind in each.matches
    )
    return bool(acl or prefixes) or any(kind.words.startswith("ip") for kind in matches)
