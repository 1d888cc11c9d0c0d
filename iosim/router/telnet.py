"""`telnet` from one router to another, over the lab's own TCP, a line at a time."""

from collections.abc import Callable
from typing import NamedTuple

from iosim.cli.help import first_answer
from iosim.cli.modes import USER_EXEC
from iosim.cli.results import Ask, CommandError, Job
from iosim.cli.session import PASSWORD_PROMPT, Session
from iosim.kernel.units import MILLISECOND, MINUTE, SECOND
from iosim.net.address import Family, Prefix
from iosim.net.config import GLOBAL_VRF
from iosim.net.names import InterfaceName
from iosim.net.packets import IpPacket, Payload
from iosim.net.tcp_connection import Connection, Endpoints, Options, TcpState
from iosim.net.wire import encode
from iosim.router.access import Caller
from iosim.router.banners import Banners
from iosim.router.passwords import verify
from iosim.router.router import Router
from iosim.routing.policy.config import Policy

PORT, MOST_SESSIONS, _TRIES = 23, 16, 3
_GO_AHEAD = b"\xff\xf9"  # telnet's own sign that it is the other end's turn


class Text(NamedTuple):
    data: bytes

    @property
    def size(self) -> int:
        return len(self.data)

    @property
    def significant(self) -> bool:
        return False

    def describe(self) -> str:
        return "TCP telnet data"


@encode.register
def _text(text: Text, ip: IpPacket | None = None) -> bytes:
    return text.data


class _End:
    connection: Connection

    def __init__(self) -> None:
        self._heard = b""

    def say(self, text: str, *, over: bool = True) -> None:
        if data := text.encode(errors="replace").replace(b"\n", b"\r\n") + _GO_AHEAD * over:
            self.connection.send(Text(data))

    def split(self, stream: bytes) -> tuple[list[Payload], bytes]:
        return [Text(stream)], b""

    def received(self, message: Payload) -> None:
        assert isinstance(message, Text)
        *turns, self._heard = (self._heard + message.data).split(_GO_AHEAD)
        for turn in turns:
            self.take_turn(turn.decode(errors="replace").replace("\r\n", "\n"))

    def take_turn(self, text: str) -> None:
        raise NotImplementedError


class _Wait(Job):
    def __init__(self, begin: Callable[[], None], abandon: Callable[[], None]) -> None:
        super().__init__()
        self._begin, self._abandon = begin, abandon

    def start(self) -> None:
        self._begin()

    def cancel(self) -> None:
        if not self.done:
            self._abandon()


class _Client(_End):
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
            rest = self._heard.decode(errors="replace").replace("\r\n", "\n")
            self._finish(f"{rest}\n[Connection to {self._name} closed by foreign host]\n")
        else:
            cause = (
                "Connection refused by remote host"
                if by_peer
                else "Connection timed out; remote host not responding"
            )
            self._finish(f"\n% {cause}\n\n")

    def _finish(self, text: str) -> None:
        self._session.write(text)
        self._session.relay, self.job.done = None, True


class _Vty(_End):
    def __init__(self, router: Router, connection: Connection, settings: dict[str, str]) -> None:
        super().__init__()
        self._router, self._settings, self.connection = router, settings, connection
        self._number = router.log_in(
            Caller("", connection.ends.family.text(connection.ends.remote))
        )
        self._session = Session(
            router,
            lambda text: self.say(text, over=False),
            interactive=True,
            line=f"vty{self._number}",
        )
        router.last_input[self._session.line] = router.scheduler.now
        self._session.privileged = settings.get("privilege") == "level 15"
        self._timer = router.scheduler.timer(self._prompt)
        self._idle_timer = router.scheduler.timer(self._log_out)
        self._config, self._failures = router.config, 0

    def connected(self) -> None:
        session, settings = self._session, self._settings
        self._show_banner("motd")
        if settings.get("no") == "login":
            self._show_banner("exec")
        elif not settings.get("login") and "password" not in settings:
            session.write("\n\nPassword required, but none set\n")
            session.logged_out = True
        else:
            self._show_banner("login")
            session.write("\n\nUser Access Verification\n\n")
            session.awaiting = self._login()
        self._prompt()

    def _show_banner(self, kind: str) -> None:
        if text := self._router.config.part(Banners).texts.get(kind):
            self._session.write(f"{text}\n")

    def _login(self) -> Ask:
        if not self._settings.get("login"):
            return Ask(
                PASSWORD_PROMPT,
                lambda typed: self._verdict(verify(self._settings["password"], typed)),
            )
        return Ask(
            "Username: ",
            lambda name: Ask(
                PASSWORD_PROMPT, lambda typed: self._verdict(self._is_user(name.strip(), typed))
            ),
        )

    def _is_user(self, name: str, typed: str) -> bool:
        for words in (line.text.split() for line in self._router.config.kept):
            keys = [
                index
                for index, word in enumerate(words)
                if word in ("secret", "password") and index > 1
            ]
            if (
                words[:2] == ["username", name]
                and keys
                and verify(" ".join(words[keys[0] + 1 :]), typed)
            ):
                self._session.privileged |= "privilege 15" in " ".join(words[: keys[0]])
                self._session.user = name
                self._router.users[self._number] = self._router.users[self._number]._replace(
                    name=name
                )
                return True
        return False

    def _verdict(self, accepted: bool) -> Ask | None:
        if accepted:
            self._show_banner("exec")
            return None
        self._failures += 1
        self._session.logged_out = is_last = self._failures == _TRIES
        if self._settings.get("login"):
            self._session.write("% Login invalid\n\n")
        elif is_last:
            self._session.write("% Bad passwords\n")
        return None if is_last else self._login()

    def take_turn(self, text: str) -> None:
        session, line = self._session, text.rstrip("\n")
        self._router.last_input[session.line] = self._router.scheduler.now
        self._idle_timer.stop()
        if line.endswith("?") and not (session.awaiting or session.relay):
            session.write(first_answer(session.choices(line[:-1]), session.prompt))
        else:
            session.execute(line)
        if session.device.config is self._config:  # or the line was `reload`, and we are gone
            self._prompt()

    def _prompt(self) -> None:
        session = self._session
        if session.job and not session.job.done:
            self._timer.start(100 * MILLISECOND)
        elif session.logged_out:
            self._log_out()
        elif self.connection.state is TcpState.ESTAB:
            self.say(session.prompt)
            if timeout := self._exec_timeout():
                self._idle_timer.start(timeout)

    def _exec_timeout(self) -> int:
        words = self._settings.get("exec-timeout", "10").split()
        units = zip(words, (MINUTE, SECOND), strict=False)
        return sum(int(word) * unit for word, unit in units if word.isdecimal())

    def _log_out(self) -> None:
        self.connection.close()
        self.closed(by_peer=False)

    def closed(self, by_peer: bool) -> None:
        self._timer.stop()
        self._idle_timer.stop()
        self._session.write = lambda text: None
        self._router.users.pop(self._number, None)
        if self._session.job:
            self._session.job.cancel()
        if isinstance(onward := self._session.relay, _Client):
            onward.hang_up()


class _Server:
    def __init__(self, router: Router) -> None:
        self._router = router
        # It is made at power-on, and a connection from before that is no more.
        for number in [n for n, user in router.users.items() if isinstance(user, Caller)]:
            del router.users[number]

    def _settings(self) -> dict[str, str]:
        """Those of the first `line vty` block, each by its first word."""
        blocks = (line for line in self._router.config.kept if line.text.startswith("line vty"))
        lines = [each.text for block in list(blocks)[:1] for each in block.kept]
        return {
            word: rest
            for word, _, rest in (
                line.partition(" ")
                for line in lines
                if line == "no login"
                or not line.startswith(("no ", "transport output", "transport preferred"))
            )
        }

    def options_for(self, ends: Endpoints) -> Options | None:
        settings, policy = self._settings(), self._router.config.part(Policy)
        allowed = {"telnet", "all"} & set(settings.get("transport", "all").split())
        callers = sum(isinstance(each, Caller) for each in self._router.users.values())
        acl, _, direction = settings.get("access-class", "").partition(" ")
        barred = direction.startswith("in") and not policy.acl_permits_route(
            ends.family, acl, Prefix(ends.remote, ends.family.bits)
        )
        return Options() if allowed and not barred and callers < MOST_SESSIONS else None

    def accept(self, connection: Connection) -> _Vty:
        return _Vty(self._router, connection, self._settings())


Router.servers[PORT] = _Server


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
