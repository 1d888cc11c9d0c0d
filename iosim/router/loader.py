"""Reads a config file through the same grammar as typed lines."""

import re
from typing import Any, NamedTuple

from iosim.cli.results import Outcome
from iosim.cli.session import Session
from iosim.config.blocks import parents
from iosim.config.kept import LineClass
from iosim.config.model import DeviceConfig
from iosim.router.features import declare_grammar

# What `show running-config` and `show startup-config` print before the config itself.
HEADER = re.compile(
    r"\s*(Building configuration\.\.\.|Current configuration ?:.*|Using \d+ out of.*)$"
)
_CONTROL = re.compile(r"[\x00-\x02\x04-\x08\x0b-\x1f\x7f-\x9f\ufeff]")


class Finding(NamedTuple):
    number: int
    text: str
    line_class: LineClass
    cause: str  # empty if there is nothing to report


def split_lines(text: str) -> list[str]:
    """With any line ends, and without what could steer a terminal. Ctrl-C stays: it ends banners."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\xa0", " "))
    return [_CONTROL.sub("", line) for line in (lines if lines[-1] else lines[:-1])]


class _Unpowered:
    """A device with nothing running: a config is read whole before any of it takes effect."""

    def __init__(self, config: DeviceConfig) -> None:
        self.config = config

    def part(self, kind: Any) -> Any:
        raise LookupError(kind)

    def reconfigure(self) -> None:
        pass

    def configuration_ended(self) -> None:
        pass


def load(config: DeviceConfig, text: str) -> list[Finding]:
    """Apply `text` to `config`, and say what became of each line."""
    declare_grammar()
    session = Session(_Unpowered(config), write=lambda text: None)
    lines = split_lines(text)
    findings: list[Finding] = []
    refused: set[int] = set()
    for index, (line, parent) in enumerate(zip(lines, parents(lines), strict=True)):
        if session.awaiting:
            session.execute(line)
            continue
        if parent is not None and parent in refused and line.strip(" !"):
            # Its block was refused, so it would otherwise land in the block before.
            cause = f"in the block of line {parent + 1}, which was refused"
            outcome = Outcome(LineClass.INVALID, cause)
        else:
            outcome = _apply(session, line)
        if outcome.line_class is LineClass.INVALID and session.configurer:
            in_submode = line[:1].isspace() and len(session.configurer.levels) > 1
            if not in_submode or parent in refused:
                refused.add(index)
        if outcome.line_class:
            findings.append(Finding(index + 1, line.strip(), outcome.line_class, outcome.cause))
    if session.awaiting:
        session.show(session.awaiting.then("\x03"))
        cause = "the banner is never closed, so the rest of the file became its text"
        findings[-1] = findings[-1]._replace(line_class=LineClass.INVALID, cause=cause)
    return findings


def _apply(session: Session, line: str) -> Outcome:
    if HEADER.match(line) or re.match(r"\s*do(-exec)?\s", line, re.IGNORECASE):
        return Outcome()
    if not session.configurer:
        session.begin_configuring()
    outcome = session.execute(line)
    # Typed scripts have `enable`, `conf t` and `write` among their lines.
    return Outcome() if outcome.failed and session.is_exec_command(line) else outcome
