"""One neighbour: its state machine, and the exchange of databases (RFC 2328 section 10)."""

from collections import deque
from enum import IntEnum
from itertools import islice
from typing import TYPE_CHECKING

from iosim.kernel.units import SECOND
from iosim.net.address import dotted
from iosim.protocols.ospf.election import Contender
from iosim.protocols.ospf.lsa import HEADER_SIZE, MAX_AGE, Header, Key
from iosim.protocols.ospf.packets import HEADER_SIZE as PACKET_HEADER_SIZE
from iosim.protocols.ospf.packets import (
    INIT,
    MASTER,
    MORE,
    Acknowledgement,
    Description,
    Hello,
    Message,
    Request,
    Update,
)

if TYPE_CHECKING:
    from iosim.protocols.ospf.database import Entry
    from iosim.protocols.ospf.link import Link

RETRANSMISSION_LIMIT = 25


class State(IntEnum):
    DOWN = 0
    INIT = 1
    TWO_WAY = 2
    EXSTART = 3
    EXCHANGE = 4
    LOADING = 5
    FULL = 6

    def __str__(self) -> str:
        return self.name.replace("TWO_", "2")


class Neighbor:
    def __init__(self, link: "Link", address: int, router_id: int, hello: Hello) -> None:
        self.link, self.address, self.router_id, self.hello = link, address, router_id, hello
        self._scheduler = scheduler = link.host.scheduler
        self.state = State.DOWN
        self.since, self.changes, self.retransmissions = scheduler.now, 0, 0
        self.mtu: int | None = None  # as its last description stated it
        self.requests: dict[Key, Header] = {}
        self.unacknowledged: dict[Key, Entry] = {}
        self._summary: deque[Key] = deque()
        self._asked: tuple[Key, ...] = ()
        self._is_master = False  # we are
        self._sequence = scheduler.between(1, 10000)
        self._last_sent = self._last_received = Description(0, 0, 0, 0)
        self._retries = 0
        self.dead_timer = scheduler.timer(lambda: link.drop(self, "Dead timer expired"))
        self._description_timer = scheduler.timer(self._describe_again)
        self._request_timer = scheduler.timer(self._request, significant=True)
        self._update_timer = scheduler.timer(self._update_again, significant=True)

    @property
    def _retransmit_time(self) -> int:
        return self._scheduler.jitter(self.link.config.retransmit_interval * SECOND, 10)

    @property
    def contender(self) -> Contender:
        hello = self.hello
        return Contender(
            hello.priority, self.router_id, self.address, hello.designated, hello.backup
        )

    def _move(self, state: State, event: str) -> None:
        old, self.state, link = self.state, state, self.link
        self.changes += 1
        if state <= State.EXSTART:
            self._forget_exchange()
        logging = link.process.config.log_changes
        # IOS logs reaching FULL and falling to DOWN; the rest only in detail.
        if logging or (logging is not None and state in (State.FULL, State.DOWN)):
            link.host.log(
                "OSPF-5-ADJCHG",
                f"Process {link.process.number}, Nbr {dotted(self.router_id)} "
                f"on {link.name} from {old!s} to {state!s}, {event}",
            )
        link.watch(self)
        link.process.flush_soon()
        self._scheduler.note_change()
        if State.FULL in (old, state):
            link.process.describe_soon()

    def _forget_exchange(self) -> None:
        for collection in (self.requests, self.unacknowledged, self._summary):
            collection.clear()
        for timer in (self._description_timer, self._request_timer, self._update_timer):
            timer.stop()
        self._retries = 0

    def kill(self, reason: str) -> None:
        self.dead_timer.stop()
        self._move(State.DOWN, f"Neighbor Down: {reason}")

    def receive_hello(self, hello: Hello) -> bool:
        """True if it changes anything that an election depends on."""
        before = (self.contender, self.state >= State.TWO_WAY)
        self.hello = hello
        self.dead_timer.start(self.link.dead_interval * SECOND)
        if self.state is State.DOWN:
            self._move(State.INIT, "Received Hello")
        if self.link.process.router_id in hello.neighbors:
            self._two_way()
        elif self.state > State.INIT:
            self._move(State.INIT, "1-Way")
        return before != (self.contender, self.state >= State.TWO_WAY)

    def _two_way(self) -> None:
        if self.state is State.INIT:
            self.link.debug(f"2 Way Communication to {dotted(self.router_id)}, state 2WAY")
            self._move(State.TWO_WAY, "2-Way Received")
            self.reconsider_adjacency()

    def reconsider_adjacency(self) -> None:
        wanted = self.link.wants_adjacency(self)
        if wanted and self.state is State.TWO_WAY:
            self.start_exchange("AdjOK?")
        elif not wanted and self.state > State.TWO_WAY:
            self._move(State.TWO_WAY, "AdjOK?")

    def receive(self, message: Message) -> None:
        if isinstance(message, Description):
            self._receive_description(message)
        elif self.state < State.EXCHANGE:
            return
        elif isinstance(message, Request):
            entries = [self.link.area.find(key) for key in message.keys]
            if all(entries):
                self.link.flooder.send(list(filter(None, entries)), self)
            else:
                self.start_exchange("BadLSReq")
        elif isinstance(message, Update):
            self.link.flooder.receive(self, message)
            self.request_more()
        elif isinstance(message, Acknowledgement):
            for header in message.headers:
                self.acknowledged(header)

    # Database descriptions

    def start_exchange(self, event: str) -> None:
        self._move(State.EXSTART, event)
        self._is_master, self._sequence = True, self._sequence + 1
        self.link.debug(f"Nbr {dotted(self.router_id)}: Prepare dbase exchange")
        self._describe(INIT | MORE)

    def _describe(self, flags: int = 0) -> None:
        link = self.link
        headers: list[Header] = []
        while self._summary and (len(headers) + 1) * HEADER_SIZE + 8 <= link.room:
            if entry := link.area.find(self._summary.popleft()):
                headers.append(entry.current().header)
        flags |= MORE * bool(self._summary) | MASTER * self._is_master
        self._last_sent = Description(
            link.mtu, link.area.options, flags, self._sequence, tuple(headers)
        )
        self._retries = 0
        self._send_description()

    def _send_description(self) -> None:
        sent = self._last_sent
        self.link.debug(
            f"Send DBD to {dotted(self.router_id)} seq 0x{sent.sequence:X} opt "
            f"0x{sent.options:X} flag 0x{sent.flags:X} len {PACKET_HEADER_SIZE + sent.size}"
        )
        self.link.send(sent, self)
        if self._is_master:
            self._description_timer.start(self._retransmit_time)

    def _describe_again(self) -> None:
        if self._may_retry():
            self.link.debug(f"Retransmitting DBD to {dotted(self.router_id)} [{self._retries}]")
            self._send_description()

    def _may_retry(self) -> bool:
        self._retries += 1
        if self._retries > RETRANSMISSION_LIMIT:
            self.link.give_up_on(self)
        return self.state is not State.DOWN

    def _receive_description(self, theirs: Description) -> None:
        link, name = self.link, dotted(self.router_id)
        link.debug(
            f"Rcv DBD from {name} seq 0x{theirs.sequence:X} opt 0x{theirs.options:X} flag 0x{theirs.flags:X} "
            f"len {PACKET_HEADER_SIZE + theirs.size}  mtu {theirs.mtu} state {self.state!s}"
        )
        if self.mtu != theirs.mtu:
            self.mtu = theirs.mtu
            self._scheduler.note_change()
        if theirs.mtu > link.mtu and not link.config.mtu_ignore:
            link.debug(f"Nbr {name} has larger interface MTU")
            return
        if self.state is State.INIT:
            self._two_way()
            link.neighbors_changed()
        if self.state is State.EXSTART:
            self._negotiate(theirs)
        elif self.state > State.EXSTART and theirs.repeats(self._last_received):
            if not self._is_master:
                self._send_description()
        elif self.state > State.EXSTART:
            in_turn = (
                theirs.sequence == self._sequence + (not self._is_master)
                and bool(theirs.flags & MASTER) != self._is_master
            )
            if self.state is State.EXCHANGE and in_turn and not theirs.flags & INIT:
                self._take(theirs)
            else:
                self.start_exchange("SeqNumberMismatch")

    def _negotiate(self, theirs: Description) -> None:
        link, senior = self.link, self.router_id > self.link.process.router_id
        if theirs.flags == INIT | MORE | MASTER and not senior:
            link.debug("First DBD and we are not SLAVE")
            if link.mtu <= theirs.mtu:  # it may have missed ours; one that it refuses can wait
                link.send(self._last_sent, self)
        if senior and theirs.flags == INIT | MORE | MASTER:
            self._is_master = False
            self._description_timer.stop()
        elif senior or theirs.flags & (INIT | MASTER) or theirs.sequence != self._sequence:
            return
        link.debug(f"NBR Negotiation Done. We are the {'MASTER' if self._is_master else 'SLAVE'}")
        self._move(State.EXCHANGE, "Negotiation Done")
        for entry in link.area.entries(with_externals=link.kind != "virtual"):
            if entry.age >= MAX_AGE:
                self.await_acknowledgement(entry)
            else:
                self._summary.append(entry.key)
        self._take(theirs)

    def _take(self, theirs: Description) -> None:
        self._last_received = theirs
        for header in theirs.headers:
            ours = self.link.area.find(header.key)
            if not ours or header.compare(ours.current().header) > 0:
                self.requests[header.key] = header
        if not self._is_master:
            self._sequence = theirs.sequence
            self._describe()
        if (theirs.flags | self._last_sent.flags) & MORE:
            if self._is_master:
                self._sequence += 1
                self._describe()
        else:
            self._description_timer.stop()
            self.link.debug(f"Exchange Done with {dotted(self.router_id)}")
            self._move(State.LOADING, "Exchange Done")
        self.request_more()

    # Requests

    def request_more(self) -> None:
        if self.requests:
            if not self._request_timer.running or self.requests.keys().isdisjoint(self._asked):
                self._retries = 0
                self._request()
            return
        self._request_timer.stop()
        if self.state is State.LOADING:
            self.link.debug(f"Synchronized with {dotted(self.router_id)}, state FULL")
            self._move(State.FULL, "Loading Done")

    def _request(self) -> None:
        if self._may_retry():
            self._asked = tuple(islice(self.requests, self.link.room // 12))
            self.link.send(Request(self._asked), self)
            self._request_timer.start(self._retransmit_time)

    # Reliable flooding

    def await_acknowledgement(self, entry: "Entry") -> None:
        self.unacknowledged[entry.key] = entry
        if not self._update_timer.running:
            self._update_timer.start(self._retransmit_time)

    def acknowledged(self, header: Header) -> bool:
        entry = self.unacknowledged.get(header.key)
        if not entry or header.compare(entry.current().header):
            return False
        self.release(header.key)
        self._retries = 0
        return True

    def release(self, key: Key) -> None:
        if entry := self.unacknowledged.pop(key, None):
            if not self.unacknowledged:
                self._update_timer.stop()
            if entry.age >= MAX_AGE:
                self.link.process.flush_soon()

    def _update_again(self) -> None:
        if self._may_retry():
            self.retransmissions += 1
            self.link.flooder.send(list(self.unacknowledged.values()), self)
            self._update_timer.start(self._retransmit_time)
