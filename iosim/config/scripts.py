"""The config lines in a text, and the routers that they are for."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from iosim.config.cleaning import split_lines

# What `show running-config` and `show startup-config` print before the config itself.
HEADER = re.compile(
    r"\s*(Building configuration\.\.\.|Current configuration ?:.*|Using \d+ (out of|bytes).*)\s*$"
)
ENTERS_CONFIG = re.compile(r"\s*(en(a(b(le?)?)?)?|conf(i(g(u(re?)?)?)?)?(\s+t\w*)?)\s*$", re.I)
HOSTNAME = re.compile(r"\s*ho(?:s(?:t(?:n(?:a(?:me?)?)?)?)?)?\s+\"?([A-Za-z][\w.-]*)\"?\s*$", re.I)
_BANNER = re.compile(r"\s*ban\w*\s+(?:[a-z-]{3,}\s+)?(\^C|\S)(.*)", re.I)
_HEADING = re.compile(
    r"\s*[^\w\s][^\w]*(?:router\s+)?([A-Za-z][\w.-]*)[^\w]*$|\s*([A-Za-z][\w.-]*):\s*$", re.I
)
_BLOCK = re.compile(r"\s*(int\w*|router)\s+\S", re.I)


class Line(NamedTuple):
    text: str
    number: int = 0
    file: str = ""
    doubtful: bool = (
        False  # it may be something that a router printed: no error if it is no command
    )


@dataclass
class Script:
    """One router's lines. `name` is empty unless the text itself names the router."""

    name: str = ""
    lines: list[Line] = field(default_factory=list)
    doubt: str = ""


def numbered(text: str, file: str = "") -> list[Line]:
    return [Line(line, number, file) for number, line in enumerate(split_lines(text), 1)]


def is_comment(text: str) -> bool:
    """No command begins with a sign, and none is written in another script."""
    text = text.strip()
    if text.isascii():
        return not text[:1].isalnum()
    return not (text[0].isascii() and text[0].isalnum())


def banner_text(lines: list[Line]) -> set[int]:
    """The indexes of the lines that are a banner's text, and so mean nothing."""
    inside: set[int] = set()
    opened, delimiter = 0, ""
    for index, line in enumerate(lines):
        if delimiter:
            if delimiter in line.text:
                inside.update(range(opened + 1, index + 1))
                delimiter = ""
        elif (found := _BANNER.match(line.text)) and found[1] not in found[2]:
            opened, delimiter = index, found[1]
    return inside


def _sittings(lines: list[Line], known: Collection[str]) -> Iterator[Script]:
    """The stretches from one `configure terminal`, header or `end` to the next."""
    current, has_commands, heading, banners = Script(), False, "", banner_text(lines)
    for index, line in enumerate(lines):
        text, free = line.text, index not in banners
        if free and (found := _HEADING.match(text)):
            word = found[1] or found[2]
            heading = word if word.lower() in known or any(map(str.isdigit, word)) else heading
            line = line._replace(text=f"! {text}") if found[2] else line
        elif free and not is_comment(text):
            enters, hostname = ENTERS_CONFIG.match(text), HOSTNAME.match(text)
            opens = enters or HEADER.match(text) or re.match(r"version \d+\.", text)
            if has_commands and (opens or (hostname and current.name not in ("", hostname[1]))):
                yield current
                current, has_commands = Script(), False
            current.name = hostname[1] if hostname else current.name or (heading if enters else "")
            has_commands, heading = has_commands or not opens, ""
        current.lines.append(line)
        if free and text.strip().lower() == "end" and has_commands:
            yield current
            current, has_commands = Script(), False
    yield current


def by_router(lines: list[Line], known: Collection[str] = ()) -> list[Script]:
    """`known` are the lab's router names, in lower case: a comment with one can head a script."""
    scripts: dict[str, Script] = {}
    script, seen = Script(), set[str]()
    for sitting in _sittings(lines, known):
        if sitting.name and not scripts:
            script.name, scripts[sitting.name.lower()] = sitting.name, script
        elif sitting.name:
            script = scripts.setdefault(sitting.name.lower(), Script(sitting.name))
        blocks = {
            " ".join(line.text.lower().split()) for line in sitting.lines if _BLOCK.match(line.text)
        }
        if not scripts and blocks and blocks == seen:
            script.doubt = (
                "configures the same things again with no hostname, and was read as one router's"
            )
        seen = blocks or seen
        script.lines += sitting.lines
    return list(scripts.values()) or [script]
