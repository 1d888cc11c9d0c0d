"""Puts prefixes into UPDATEs, as many to a message as fit."""

from bisect import bisect_right
from itertools import accumulate, chain

from iosim.net.address import Family
from iosim.protocols.bgp.attributes import Attributes
from iosim.protocols.bgp.bundles import Bundle
from iosim.protocols.bgp.packets import LARGEST_MESSAGE, Nlri, Update

Run = tuple[Bundle, int]  # with the path identifier that it is sent under
_ID_SIZE = 4


def packed(
    family: Family, attributes: Attributes | None, runs: list[Run], with_ids: bool
) -> list[Update]:
    """Without `attributes` the prefixes are withdrawn."""

    def update(nlris: tuple[Nlri, ...], size: int) -> Update:
        if attributes:
            return Update(family, (), attributes, nlris, with_ids, size)
        return Update(family, nlris, None, (), with_ids, size)

    nlris, sizes = _flattened(runs, with_ids)
    whole = update(nlris, total := sum(sizes))
    if whole.size <= LARGEST_MESSAGE:
        return [whole]
    # In one order everywhere, messages end at the same prefixes whoever sends them. Otherwise
    # each neighbour would cut the receiver's bundles in new places, until they were dust.
    nlris, sizes = _flattened(sorted(runs, key=lambda run: run[0].prefix), with_ids)
    ends = list(accumulate(sizes, initial=0))
    room, start, updates = LARGEST_MESSAGE - (whole.size - total), 0, []
    while start < len(nlris):
        end = max(start + 1, bisect_right(ends, ends[start] + room) - 1)
        updates.append(update(nlris[start:end], ends[end] - ends[start]))
        start = end
    return updates


def _flattened(runs: list[Run], with_ids: bool) -> tuple[tuple[Nlri, ...], bytes]:
    if len(runs) == 1:
        ((bundle, path_id),) = runs
        nlris, sizes = bundle.nlris(path_id), bundle.sizes
    else:
        nlris = tuple(chain.from_iterable([bundle.nlris(path_id) for bundle, path_id in runs]))
        sizes = b"".join([bundle.sizes for bundle, _ in runs])
    return nlris, bytes([size + _ID_SIZE for size in sizes]) if with_ids else sizes
