"""A lab's routers and links, and the changes that are made to them from outside."""

import re
from collections import defaultdict
from functools import partial
from pathlib import Path

from iosim.config.kept import LineClass
from iosim.errors import LabError, UnknownRouterError
from iosim.kernel.calendar import Calendar
from iosim.lab import nvram
from iosim.lab.files import LabFiles, read_text
from iosim.lab.manifest import read_manifest
from iosim.lab.wiring import Wiring
from iosim.net.config import InterfaceConfigs
from iosim.net.interface import State
from iosim.net.link import Port
from iosim.net.names import InterfaceName
from iosim.router.router import Router


class Network:
    def __init__(self, files: LabFiles, seed: int, *, through_the_wire: bool = False) -> None:
        self.files = files
        self.seed = seed
        self.manifest = read_manifest(files.manifest)
        self.calendar = Calendar()
        self.routers: dict[str, Router] = {}
        self.warnings: list[str] = []
        self.wiring = Wiring(
            inferred=self.manifest.links is None, through_the_wire=through_the_wire
        )
        self._addresses: dict[Router, object] = {}
        self._load_configs()
        for link in self.manifest.links or ():
            try:
                self.wiring.link(
                    [self.port(end, new=True) for end in link.ends], link.switched, link.delay
                )
            except LabError as error:
                raise LabError(f"{link.place}: {error}") from None
        self.warnings += self.wiring.infer(self.routers.values())[1]
        self._power_on_together()

    def _load_configs(self) -> None:
        files, saved = self.files, nvram.saved_configs(self.files)
        saved = {
            name: p for name, p in saved.items() if files.whole_folder or name in files.configs
        }
        for name, path in {**files.configs, **saved}.items():
            text = nvram.read(path) if name in saved else read_text(path)
            if name in saved:
                self.warnings.append(f"{path}: {name} starts from this saved config")
            router = self.add_router(name, text)
            understood = any(f.line_class is not LineClass.INVALID for f in router.findings)
            if router.findings and not understood:
                del self.routers[name]
                self.warnings.append(f"{path}: passed over, since no line of it is an IOS command")
            else:
                self.warnings += _warnings(path, router)
        if not self.routers:
            place = next(iter(files.configs.values()), files.folder)
            raise LabError(f"{place}: not an IOS config: no line of it is an IOS command")

    def _power_on_together(self) -> None:
        # Every transmitter is set first, so that no port flaps just because its peer boots later.
        for router in self.routers.values():
            for name, port in router.ports.items():
                if port.link:
                    router.declare_port(name)
                config = router.config.part(InterfaceConfigs).by_name.get(name)
                port.lit = bool(config and not config.shutdown)
        for link in self.wiring.links:
            link.resettle()
        for router in self.routers.values():
            router.power_on()

    def add_router(self, name: str, startup: str = "") -> Router:
        router = Router(name, len(self.routers), self.calendar, self.seed, startup)
        router.store = partial(nvram.write, self.files, name)
        self.routers[name] = router
        return router

    def check_new_name(self, name: str) -> None:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,62}", name):
            raise LabError(f"'{name}' is not a router name: use letters, digits, - and _")
        if any(name.lower() == taken.lower() for taken in self.routers):
            raise LabError(f"there is already a router named {name}")

    def router(self, name: str) -> Router:
        """By its name or else its hostname, in any case."""
        if name in self.routers:
            return self.routers[name]
        routers, wanted = self.routers.values(), name.lower()
        found = [router for router in routers if router.name.lower() == wanted]
        found = found or [router for router in routers if router.config.hostname.lower() == wanted]
        if len(found) > 1:
            raise LabError(f"{name} is the hostname of {' and '.join(r.name for r in found)}")
        if not found:
            names = [*list(self.routers)[:20], *["..."] * (len(self.routers) > 20)]
            raise UnknownRouterError(f"no router named '{name}' (there are {', '.join(names)})")
        return found[0]

    def port(self, text: str, *, new: bool = False) -> Port:
        """`R1:e0/0`. Only with `new` may it be a port that the router does not have yet."""
        router_name, colon, interface = text.partition(":")
        if not colon:
            raise LabError(f"'{text}' is not a port: write it as in R1:e0/0")
        router = self.router(router_name.strip())
        try:
            name = InterfaceName.parse(interface.strip())
        except ValueError:
            raise LabError(f"'{interface}' in {text} is not an interface name") from None
        if not new and name not in router.config.part(InterfaceConfigs).by_name:
            raise LabError(f"{router.name} has no interface {name}")
        return router.port(name)

    def rewire(self, router: Router) -> list[str]:
        """After `router` was configured: wire by any new address. Returns what there is to say."""
        configs = router.config.part(InterfaceConfigs).by_name.values()
        addresses = [
            (each.name, each.ipv4, list(each.ipv6), each.vrf, each.shutdown) for each in configs
        ]
        if not self.wiring.inferred or addresses == self._addresses.get(router):
            return []
        self._addresses[router] = addresses
        wired, doubts = self.wiring.infer(self.routers.values())
        self.plugged_in(wired)
        links = dict.fromkeys(port.link for port in wired if port.link)
        return [f"Wired by subnet: {' '.join(map(str, link.ports))}" for link in links] + doubts

    def plugged_in(self, ports: list[Port]) -> None:
        for port in ports:
            router = self.routers[port.router]
            router.declare_port(port.name)
            router.reconfigure()
            if router.host and (interface := router.host.interfaces.get(port.name)):
                router.host.ip.resolver.announce(interface, State())


def _warnings(path: Path, router: Router) -> list[str]:
    """One for each invalid line, and one for each kind of unsupported line."""
    warnings: list[tuple[int, str]] = []
    kinds = defaultdict(list)
    for finding in router.findings:
        if finding.line_class is LineClass.INVALID:
            warnings.append((finding.number, f"ignored '{finding.text}': {finding.cause}"))
        elif finding.cause:
            kinds[tuple(finding.text.split()[:2])].append(finding)
    for first, *others in kinds.values():
        more = f" (and {len(others)} more like it)" if others else ""
        warnings.append((first.number, f"{first.cause}{more}; results may differ from IOS"))
    return [f"{path}:{number}: {text}" for number, text in sorted(warnings)]
