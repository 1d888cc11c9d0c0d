"""One router: a chassis with ports, and the software that runs on it while it has power."""

from collections.abc import Callable
from typing import Any

from iosim.config.model import DeviceConfig
from iosim.kernel.calendar import Calendar, Scheduler
from iosim.net.config import InterfaceConfigs, IpConfig
from iosim.net.interfaces import Interfaces
from iosim.net.ip import Ip
from iosim.net.link import Port
from iosim.net.names import InterfaceName
from iosim.net.syslog import LoggingConfig, Syslog
from iosim.net.tcp import Tcp
from iosim.router import features
from iosim.router.loader import load
from iosim.routing.host import Host
from iosim.routing.tables import Tables

_MAC_BASE = 0xAABB_CC00_0000


class Router:
    def __init__(self, name: str, index: int, calendar: Calendar, seed: int, startup: str) -> None:
        self.name = name
        self.scheduler = Scheduler(calendar, index, f"{seed}/{name}")
        self.ports: dict[InterfaceName, Port] = {}
        self.consoles: list[Callable[[str], None]] = []
        self.startup = startup
        # The lab supplies this: it stores a config, and may return a remark about where.
        self.store: Callable[[str], str] = lambda text: ""
        self.host: Host | None = None
        self.booted_at = 0
        self._parts: dict[type, Any] = {}
        self._saved: list[str] = []
        self.config = DeviceConfig(name)
        self.findings = load(self.config, startup)

    def port(self, name: InterfaceName) -> Port:
        if name not in self.ports:
            if name.is_sub:
                mac = self.port(name.parent).mac
            else:
                row, column = divmod(len(self.ports), 16)
                low = (row >> 4 << 32) + (column << 4 | row & 15)
                mac = _MAC_BASE + (self.scheduler.index + 1 << 8) + low
            self.ports[name] = Port(self.name, name, mac, self.scheduler)
        return self.ports[name]

    def declare_port(self, name: InterfaceName) -> None:
        """A port that has a cable but no config starts shut down, as on a new router."""
        configs = self.config.part(InterfaceConfigs)
        if name not in configs.by_name:
            configs.ensure(name).shutdown = True

    def power_on(self) -> None:
        config, scheduler = self.config, self.scheduler
        for name, port in self.ports.items():
            if port.link and name.kind.physical and not name.is_sub:
                self.declare_port(name)
        log = Syslog(scheduler, config.part(LoggingConfig), self._to_consoles)
        interfaces = Interfaces(config.part(InterfaceConfigs), self.port, log)
        ip = Ip(scheduler, config.part(IpConfig), interfaces, log)
        tcp, tables = Tcp(scheduler, ip, log), Tables(scheduler, ip, log)
        self.host = host = Host(scheduler, config, log, interfaces, ip, tcp, tables)
        host.services.extend(kind(host) for kind in features.services())
        self._parts = {type(part): part for part in (host, log, interfaces, ip, *host.services)}
        self.booted_at = scheduler.now
        self.reconfigure()
        self._saved = config.render()

    def power_off(self) -> None:
        """The running-config is lost; the next power-on has the startup-config."""
        self.host, self._parts = None, {}
        self.scheduler.forget_everything()
        for port in self.ports.values():
            port.on_frame = port.on_carrier = None
            port.light(False)
        self.config = DeviceConfig(self.name)
        load(self.config, self.startup)

    def save(self) -> str:
        lines = self.config.render()
        text = "\n".join(lines) + "\n"
        remark = self.store(text)
        self.startup, self._saved = text, lines
        return remark

    @property
    def has_unsaved_changes(self) -> bool:
        return bool(self.host) and self.config.render() != self._saved

    def part(self, kind: type) -> Any:
        return self._parts[kind]

    def reconfigure(self) -> None:
        if self.host:
            self.host.interfaces.reconfigure()
            for service in self.host.services:
                service.reconfigure()
            self.scheduler.note_change()

    def configuration_ended(self) -> None:
        if self.host:
            self.host.log("SYS-5-CONFIG_I", "Configured from console by console")

    def _to_consoles(self, line: str) -> None:
        for console in self.consoles:
            console(line)
