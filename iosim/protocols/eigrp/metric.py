"""The vector metric, and the composite that is made of it (RFC 7868 section 5.6)."""

from typing import NamedTuple

from iosim.net.interface import Interface
from iosim.routing.policy.candidate import Vector

INFINITY = 1 << 64
UNREACHABLE_DELAY = (1 << 48) - 1
PICOSECONDS_PER_MICROSECOND = 10**6
_TEN_MICROSECONDS = 10**7
_REFERENCE_BANDWIDTH = 10**7  # kbit/s
_CLASSIC_SCALE, _WIDE_SCALE = 256, 65536
DEFAULT_WEIGHTS = (1, 0, 1, 0, 0, 0)


class Metric(NamedTuple):
    delay: int  # picoseconds
    bandwidth: int  # kbit/s
    mtu: int = 1500
    hops: int = 0
    reliability: int = 255
    load: int = 1

    @classmethod
    def typed(cls, vector: Vector) -> "Metric":
        delay = min(vector.delay * _TEN_MICROSECONDS, UNREACHABLE_DELAY)
        return cls(delay, vector.bandwidth, vector.mtu, 0, vector.reliability, vector.load)

    @property
    def reachable(self) -> bool:
        return self.delay < UNREACHABLE_DELAY

    def across(self, link: "Metric") -> "Metric":
        # Without `min`, `max` or the constructor, whose calls took most of the time.
        delay, bandwidth, mtu, hops, reliability, load = self
        bandwidth = bandwidth if bandwidth < link.bandwidth else link.bandwidth
        mtu = mtu if mtu < link.mtu else link.mtu
        reliability = reliability if reliability < link.reliability else link.reliability
        load = load if load > link.load else link.load
        return tuple.__new__(
            Metric, (delay + link.delay, bandwidth, mtu, hops + 1, reliability, load)
        )

    def unreachable(self) -> "Metric":
        return tuple.__new__(Metric, (UNREACHABLE_DELAY, *self[1:]))

    def route_lines(self) -> list[str]:
        microseconds = self.delay // PICOSECONDS_PER_MICROSECOND
        return [
            f"Total delay is {microseconds} microseconds, minimum bandwidth is {self.bandwidth} Kbit",
            f"Reliability {self.reliability}/255, minimum MTU {self.mtu} bytes",
            f"Loading {self.load}/255, Hops {self.hops}",
        ]


class Formula(NamedTuple):
    weights: tuple[int, ...]  # K1 to K6
    wide: bool

    def of_interface(self, interface: Interface) -> Metric:
        state = interface.state
        delay = state.delay * PICOSECONDS_PER_MICROSECOND
        if self.wide and not interface.config.delay and state.bandwidth > 1_000_000:
            # Above a gigabit every port has the same default delay, so wide metrics derive one.
            delay = 10**13 // state.bandwidth
        return Metric(delay, state.bandwidth, state.mtu)

    def composite(self, metric: Metric) -> int:
        delay, bandwidth, _, _, reliability, load = metric
        if delay >= UNREACHABLE_DELAY or not bandwidth:
            return INFINITY
        # K6 weighs jitter and energy, which IOS never advertises.
        k1, k2, k3, k4, k5, _ = self.weights
        if self.wide:
            throughput = _REFERENCE_BANDWIDTH * _WIDE_SCALE // bandwidth
            latency = delay * _WIDE_SCALE // PICOSECONDS_PER_MICROSECOND
        else:
            throughput = (_REFERENCE_BANDWIDTH // bandwidth or 1) * _CLASSIC_SCALE
            latency = delay * _CLASSIC_SCALE // _TEN_MICROSECONDS
        total = k1 * throughput + k2 * throughput // (256 - load) + k3 * latency
        if k5:
            total = total * k5 // max(1, reliability + k4)
        return total if self.wide or total < 0xFFFFFFFF else INFINITY

    def offset(self, metric: Metric, amount: int) -> Metric:
        """An offset-list raises the composite by way of the delay."""
        unit, scale = (10**6, _WIDE_SCALE) if self.wide else (_TEN_MICROSECONDS, _CLASSIC_SCALE)
        return metric._replace(
            delay=min(UNREACHABLE_DELAY, metric.delay - (-amount * unit // scale))
        )
