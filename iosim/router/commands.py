"""The commands of the router as a whole: its name, config, clock and log."""

import re
from collections import Counter
from collections.abc import Iterator

from iosim.cli.modes import GLOBAL, PRIVILEGED_EXEC, USER_EXEC
from iosim.cli.results import Ask, CommandError
from iosim.config.model import IOS_VERSION, DeviceConfig
from iosim.kernel.units import MINUTE
from iosim.net.interfaces import Interfaces
from iosim.net.names import InterfaceName
from iosim.net.show_interfaces import chosen
from iosim.net.syslog import (
    DEBUGGING,
    DEFAULT_BUFFER,
    LEVELS,
    LoggingConfig,
    Syslog,
    month,
    time_of_day,
)
from iosim.router.router import Router
from iosim.routing.keys import parse_date
from iosim.version import VERSION

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LEVEL = f"[<severity:0-7> | <level:{'|'.join(LEVELS)}>]"
_LEVEL_WORDS = {
    "logging": "Modify message logging facilities",
    "severity": "Logging severity level",
    "size": "Logging buffer size",
    **{level: f"Severity {severity} and worse" for severity, level in enumerate(LEVELS)},
}


@GLOBAL.command(
    "hostname / <name:word>", "Set system's network name", {"name": "This system's network name"}
)
def hostname(config: DeviceConfig, name: str = "Router") -> None:
    name = name.strip('"')
    if not re.fullmatch(r"[\w.-]{1,63}", name):
        raise CommandError("% Hostname contains one or more illegal characters.")
    config.hostname = name


def _severity(severity: int | None, level: str) -> int:
    return LEVELS.index(level) if level else DEBUGGING if severity is None else severity


@GLOBAL.command(
    f"logging console / {_LEVEL}", "Set console logging", _LEVEL_WORDS, on_by_default=True
)
def logging_console(
    config: LoggingConfig, negated: bool, severity: int | None = None, level: str = ""
) -> None:
    config.console = None if negated else _severity(severity, level)


@GLOBAL.command(
    f"logging monitor / {_LEVEL}", "Set terminal line logging", _LEVEL_WORDS, on_by_default=True
)
def logging_monitor(
    config: LoggingConfig, negated: bool, severity: int | None = None, level: str = ""
) -> None:
    config.monitor = None if negated else _severity(severity, level)


@GLOBAL.command(
    f"logging buffered / [<size:4096-2147483647>] {_LEVEL}",
    "Set buffered logging parameters",
    _LEVEL_WORDS,
    on_by_default=True,
)
def logging_buffered(
    config: LoggingConfig,
    negated: bool,
    size: int = DEFAULT_BUFFER,
    severity: int | None = None,
    level: str = "",
) -> None:
    config.buffered = None if negated else _severity(severity, level)
    config.buffer_size = DEFAULT_BUFFER if negated else size


@USER_EXEC.command("show logging", "Show the contents of logging buffers")
def show_logging(log: Syslog) -> Iterator[str]:
    def destination(name: str, level: int | None, count: int) -> Iterator[str]:
        if level is None:
            yield f"    {name:16} disabled"
        else:
            yield f"    {name:16} level {LEVELS[level]}, {count} messages logged, xml disabled,"
            yield "                     filtering disabled"

    yield (
        "Syslog logging: enabled (0 messages dropped, 0 messages rate-limited, 0 flushes, "
        "0 overruns, xml disabled, filtering disabled)"
    )
    yield from ("", "No Active Message Discriminator.", "", "", "")
    yield from ("No Inactive Message Discriminator.", "", "")
    yield from destination("Console logging:", log.config.console, log.to_console)
    yield from destination("Monitor logging:", log.config.monitor, log.to_monitors)
    yield from destination("Buffer logging:", log.config.buffered, log.to_buffer)
    yield "    Exception Logging: size (4096 bytes)"
    yield "    Count and timestamp logging messages: disabled"
    yield "    Persistent logging: disabled"
    yield from ("", "No active filter modules.", "", "    Trap logging: disabled", "")
    yield from (f"Log Buffer ({log.config.buffer_size} bytes):", "", *log.buffer)


@PRIVILEGED_EXEC.command("clear logging", "Clear logging buffer")
def clear_logging(log: Syslog) -> Ask:
    def clear(answer: str) -> None:
        if "yes".startswith(answer.strip().lower()):
            log.clear()

    return Ask("Clear logging buffer [confirm]", clear)


@USER_EXEC.command("show clock", "Display the system clock")
def show_clock(log: Syslog) -> list[str]:
    date, unsure = log.date, "" if log.clock_is_set else "*"
    day = f"{_WEEKDAYS[date.weekday()]} {month(date)} {date.day} {date.year}"
    return [f"{unsure}{time_of_day(date)} UTC {day}"]


@PRIVILEGED_EXEC.command(
    "clock set <when:line>",
    "Set the time and date",
    {"clock": "Manage the system clock", "when": "hh:mm:ss, day and month in any order, year"},
)
def clock_set(log: Syslog, when: str) -> None:
    try:
        log.set_date(parse_date(when.split()))
    except ValueError:
        raise CommandError("% Invalid date: give it as in 14:30:00 1 March 2024") from None


@USER_EXEC.command("show hosts", "IP domain-name and lookup style")
def show_hosts(router: Router) -> list[str]:
    names = (re.fullmatch(r"ip domain[ -]name (\S+)", line.text) for line in router.config.kept)
    domain = next((found[1] for found in names if found), "not set")
    return [f"Default domain is {domain}", "Name/address lookup uses static mappings", ""]


@USER_EXEC.command("show version", "System hardware and software status")
def show_version(router: Router) -> Iterator[str]:
    minutes = (router.scheduler.now - router.booted_at) // MINUTE
    units = (("week", 10080), ("day", 1440), ("hour", 60), ("minute", 1))
    uptime: list[str] = []
    for unit, size in units:
        count, minutes = divmod(minutes, size)
        if count or uptime or size == 1:
            uptime.append(f"{count} {unit}{'s' * (count != 1)}")
    # Automation clients find the version and the model by these lines' form.
    yield f"Cisco IOS Software, iosim Software (iosim-{VERSION}), Version {IOS_VERSION}, EMULATED"
    yield "This is iosim. It is not a Cisco product and contains no Cisco software."
    yield from ("", "ROM: iosim", "")
    yield f"{router.config.hostname} uptime is {', '.join(uptime)}"
    yield from ("System returned to ROM by power-on", 'System image file is "unix:iosim"', "")
    yield "Cisco iosim (emulated) processor with 0K bytes of memory."
    yield f"Processor board ID {router.scheduler.index + 1}"
    names = (interface.name for interface in router.part(Interfaces))
    kinds = Counter(name.kind.name for name in names if name.kind.physical and not name.is_sub)
    yield from (f"{count} {kind} interface{'s' * (count != 1)}" for kind, count in kinds.items())
    yield from ("", "Configuration register is 0x2102", "")


@PRIVILEGED_EXEC.command("show running-config all", "", {"all": "Configuration with defaults"})
def show_running_config_with_defaults(router: Router) -> None:
    raise CommandError("% iosim does not model 'show running-config all'")


@PRIVILEGED_EXEC.command(
    "show running-config [interface <name:interface>]",
    "Current operating configuration",
    {"interface": "Show interface configuration"},
)
@PRIVILEGED_EXEC.command("write terminal", "Write to terminal")
def show_running_config(router: Router, name: InterfaceName | None = None) -> list[str]:
    if name:
        lines = ["!", *chosen(router.part(Interfaces), name)[0].config.render(), "end"]
    else:
        lines = router.config.render()
    size = sum(len(line.encode()) + 1 for line in lines)
    return ["Building configuration...", "", f"Current configuration : {size} bytes", *lines, ""]
