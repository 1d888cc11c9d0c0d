"""Flooding on one interface: updates in and out, and acknowledgements (RFC 2328 section 13)."""

from typing import TYPE_CHECKING

from iosim.kernel.units import MILLISECOND, SECOND
from iosim.protocols.ospf.lsa import HEADER_SIZE, MAX_AGE, Header, Key, Lsa
from iosim.protocols.ospf.neighbor import Neighbor, State
from iosim.protocols.ospf.packets import Acknowledgement, Update

if TYPE_CHECKING:
    from iosim.protocols.ospf.database import Entry
    from iosim.protocols.ospf.link import Link

PACING, ACKNOWLEDGEMENT_DELAY, MIN_ARRIVAL = 33 * MILLISECOND, 2500 * MILLISECOND, SECOND


class Flooder:
    def __init__(self, link: "Link") -> None:
        self._link, self._scheduler = link, link.host.scheduler
        self.queue: dict[Key, Entry] = {}
        self._owed: list[Header] = []
        self._flood_timer = self._scheduler.timer(self._send_queue, significant=True)
        self._acknowledgement_timer = self._scheduler.timer(self._send_owed, significant=True)

    def stop(self) -> None:
        self._flood_timer.stop()
        self._acknowledgement_timer.stop()

    def flood(self, entry: "Entry", sender: Neighbor | None) -> bool:
        """Section 13.3. True if it goes out of this interface."""
        link, wanted = self._link, False
        self.queue.pop(entry.key, None)
        for neighbor in list(link.neighbors.values()):
            neighbor.release(entry.key)
            if neighbor.state < State.EXCHANGE:
                continue
            order = 1
            if requested := neighbor.requests.get(entry.key):
                order = entry.lsa.header.compare(requested)
                if order >= 0:
                    del neighbor.requests[entry.key]
                    if neighbor is not sender:
                        neighbor.request_more()
            if order > 0 and neighbor is not sender:
                neighbor.await_acknowledgement(entry)
                wanted = True
        left_to_the_dr = (
            sender
            and sender.link is link
            and (sender.address in (link.designated, link.backup) or link.state == "BDR")
        )
        if not wanted or left_to_the_dr:
            return False
        self.queue[entry.key] = entry
        self._flood_timer.start_if_idle(PACING)
        return True

    def _send_queue(self) -> None:
        queue, self.queue = self.queue, {}
        self.send(list(queue.values()))

    def send(self, entries: list["Entry"], neighbor: Neighbor | None = None) -> None:
        link, used = self._link, 4
        lsas: list[Lsa] = []
        for entry in entries:
            if lsas and used + entry.lsa.header.length > link.room:
                link.send(Update(tuple(lsas)), neighbor)
                lsas, used = [], 4
            lsas.append(entry.lsa.aged(entry.age + link.config.transmit_delay))
            used += entry.lsa.header.length
        if lsas:
            link.send(Update(tuple(lsas)), neighbor)

    def receive(self, neighbor: Neighbor, update: Update) -> None:
        link, area = self._link, self._link.area
        # The backup acknowledges only what comes from the DR (section 13.5).
        from_the_dr, is_backup = neighbor.address == link.designated, link.state == "BDR"
        at_once: list[Header] = []
        for lsa in update.lsas:
            header, ours = lsa.header, area.find(lsa.header.key)
            if not (database := area.database_for(header.key.kind)):
                continue
            order = header.compare(ours.current().header) if ours else 1
            if not ours and header.age >= MAX_AGE and not link.process.is_exchanging:
                at_once.append(header)
            elif order > 0:
                if (
                    ours
                    and ours.flooded_in
                    and self._scheduler.now - ours.installed_at < MIN_ARRIVAL
                ):
                    continue  # too soon after the last; it will be sent again
                sent_back = database.receive(lsa, neighbor)
                if not sent_back and (from_the_dr or not is_backup):
                    self._owe(header)
            elif header.key in neighbor.requests:
                neighbor.start_exchange("BadLSReq")
                return
            elif order < 0 and ours:
                self.send([ours], neighbor)
            elif not neighbor.acknowledged(header):
                at_once.append(header)
            elif is_backup and from_the_dr:
                self._owe(header)
        self._acknowledge(at_once, neighbor)

    def _owe(self, header: Header) -> None:
        self._owed.append(header)
        self._acknowledgement_timer.start_if_idle(
            min(ACKNOWLEDGEMENT_DELAY, self._link.config.retransmit_interval * SECOND // 2)
        )

    def _send_owed(self) -> None:
        owed, self._owed = self._owed, []
        self._acknowledge(owed, None)

    def _acknowledge(self, headers: list[Header], neighbor: Neighbor | None) -> None:
        most = self._link.room // HEADER_SIZE
        for start in range(0, len(headers), most):
            self._link.send(Acknowledgement(tuple(headers[start : start + most])), neighbor)
