"""`telnet` from one router to another, over the lab's own TCP, a line at a time."""

from collections.abc import Callable

from iosim.cli.modes import USER_EXEC
from iosim.cli.results import CommandError, Job
from iosim.cli.session import Session
from iosim.net.address import Family
from iosim.net.config import GLOBAL_VRF
from iosim.net.names import InterfaceName
from iosim.net.tcp_connection import Options
from iosim.router.router import Router
from iosim.router.telnet_stream import PORT, End


class _Wait(Job):
    def __init__(self, begin: Callable[[], None], abandon: Callable[[], None]) -> None:
        super().__init__()
        self._begin, self._abandon = begin, abandon

    def start(self) -> None:
        self._begin()

    def cancel(self) -> None:
        if not self.done:
            self._abandon()


class _Client(End):
    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._session, self._name, self.prompt = session, name, ""
        self._open = False
        self.job = _Wait(lambda: session.write(f"Trying {name} ... "), self.hang_up)

    def connected(self) -> None:
        self._open, self._session.relay = True, self
        self._session.write("Open\n")

    def send(self, line: str) -> Job:
        self.job = _Wait(lambda: self.say(f"{line}\n"), self.hang_up)
        return self.job

    def take_turn(self, text: str) -> None:
        output, newline, self.prompt = text.rpartition("\n")
        self._session.write(output + newline)
        self.job.done = True

    def hang_up(self) -> None:
        self.connection.close()
        self._finish(f"\n[Connection to {self._name} closed]\n")

    def closed(self, by_peer: bool) -> None:
        if self._open:
            rest = self.unfinished_turn
            self._finish(f"{rest}\n[Connection to {self._name} closed by foreign host]\n")
        elif by_peer:
            self._finish("\n% Connection refused by remote host\n\n")
        else:
            self._finish("\n% Connection timed out; remote host not responding\n\n")

    def _finish(self, text: str) -> None:
        self._session.write(text)
        self._session.relay, self.job.done = None, True


@USER_EXEC.command(
    "telnet <peer:address> [<port:1-65535>] {/source-interface <via:interface> | /vrf <vrf:vrf>}*",
    "Open a telnet connection",
    {
        "peer": "Address of a remote system",
        "port": "Port number",
        "/source-interface": "Specify source interface",
        "/vrf": "Specify vrf name",
    },
)
def telnet(
    router: Router,
    session: Session,
    peer: tuple[Family, int],
    port: int = PORT,
    via: InterfaceName | None = None,
    vrf: str = GLOBAL_VRF,
) -> Job:
    assert router.host
    (family, address), interface = peer, router.host.interfaces.get(via)
    own = interface.state.live_addresses(family) if interface else ()
    source = router.host.ip.forwarding.source_for(vrf, family, address)
    if port != PORT:
        raise CommandError(f"% iosim does not model telnet to any port but {PORT}")
    if source is None or (via and not own):
        raise CommandError(
            f"Trying {family.text(address)} ... \n% Destination unreachable; gateway or host down\n"
        )
    client = _Client(session, family.text(address))
    client.connection = router.host.tcp.connect(
        vrf, family, own[0].host if own else source, (address, port), Options(), client
    )
    return client.job
