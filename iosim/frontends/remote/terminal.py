"""A remote terminal: keys in, text out, and IOS's line editing with nothing but backspaces.

Automation clients read what they get as plain text, so no escape sequence is ever sent.
"""

import asyncio
import codecs
import re
from collections import deque
from collections.abc import Callable
from typing import Protocol

from iosim.frontends.editor import Ending, Entry
from iosim.frontends.remote import limits

_KEY = re.compile(r"\r[\n\0]?|\x1b(?:\[[0-9;]{0,8}[~A-Za-z]|O[A-Z])|.", re.S)
_UNFINISHED = re.compile(r"\x1b(\[[0-9;]{0,8}|O)?\Z")
_ARROWS = {"A": "\x10", "B": "\x0e", "C": "\x06", "D": "\x02", "H": "\x01", "F": "\x05"}
_ENDINGS = {
    "\r": (Ending.ENTER, ""),
    "\x03": (Ending.CTRL_C, ""),
    "\x1a": (Ending.CTRL_Z, "^Z"),
    "?": (Ending.HELP, "?"),
}
BREAKS = ("\x03", "\x1e")
_MORE = " --More-- "


class Channel(Protocol):
    def send(self, data: bytes) -> None: ...

    def unsent(self) -> int: ...

    def pause_reading(self) -> None: ...

    def resume_reading(self) -> None: ...

    def abort(self) -> None: ...


class Terminal:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self.rows = 24
        self.keys: deque[str] = deque()
        self.stirred = asyncio.Event()
        self.ended = self.lost = False  # no more keys will come; nor can anything be sent
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._rest, self._after_return, self._paused = "", False, False
        self._history: deque[str] = deque(maxlen=100)
        self._prompt: str | None = None
        self._text, self._cursor = "", 0
        self._in_mid_line = False

    def feed(self, data: bytes) -> None:
        text = self._rest + self._decoder.decode(data)
        if self._after_return and text[:1] in ("\n", "\0"):
            text = text[1:]
        self._after_return = text.endswith("\r")
        self._rest = found[0] if (found := _UNFINISHED.search(text[-12:])) else ""
        for key in _KEY.findall(text.removesuffix(self._rest)):
            self.keys.append(
                "\r" if key[0] in "\r\n" else _ARROWS.get(key[-1], "") if key[0] == "\x1b" else key
            )
        if len(self.keys) > limits.MOST_UNREAD and not self._paused:
            self._paused = True
            self._channel.pause_reading()
        self.stirred.set()

    def end(self, *, lost: bool = True) -> None:
        self.ended, self.lost = True, self.lost or lost
        self.stirred.set()

    async def key(self) -> str:
        while not self.keys or self.lost:
            if self.ended:
                raise EOFError
            if self._paused:
                self._paused = False
                self._channel.resume_reading()
            self.stirred.clear()
            await self.stirred.wait()
        return self.keys.popleft()

    def write(self, text: str) -> None:
        if text and not self.lost:
            if self._channel.unsent() > limits.MOST_UNSENT:
                self.end()
                self._channel.abort()
                return
            self._channel.send(text.replace("\n", "\r\n").encode(errors="replace"))
            self._in_mid_line = not text.endswith("\n")

    def interject(self, line: str) -> None:
        """A log line. What was being typed is shown again beneath it."""
        self.write("\n" * self._in_mid_line + f"{line}\n")
        if self._prompt is not None:
            self.write(self._prompt + self._text + "\b" * (len(self._text) - self._cursor))

    async def page(self, text: str, length: int | None) -> None:
        lines = text.splitlines(keepends=True)
        size = self.rows if length is None else length
        position, count = 0, max(1, size - 1) if size else len(lines)
        step = count
        while count and position < len(lines):
            for start in range(position, min(position + count, len(lines)), 500):
                self.write("".join(lines[start : min(start + 500, position + count)]))
                await self._drain()
            position += count
            if position < len(lines):
                self.write(_MORE)
                count = {" ": step, "\r": 1}.get(await self.key(), 0)
                self.write("\b" * len(_MORE) + " " * len(_MORE) + "\b" * len(_MORE))

    async def _drain(self) -> None:
        """Long output waits for a slow client, up to a point."""
        for _ in range(limits.LOGIN_TIME * 20):
            if self.lost or self._channel.unsent() < limits.MOST_UNSENT // 2:
                return
            await asyncio.sleep(0.05)

    async def read(
        self,
        prompt: str,
        text: str = "",
        *,
        hidden: bool = False,
        complete: Callable[[str], str | None] | None = None,
    ) -> Entry:
        """Without `complete`, what is read is no command, and `?` is a letter like any other."""
        self._prompt, self._text, self._cursor = None if hidden else prompt, text, len(text)
        recalled, quoted, echo = len(self._history), False, [prompt + text]
        while True:
            if not self.keys:  # echoed together, a pasted line is one packet
                self.write("".join(echo))
                echo.clear()
            key = await self.key()
            text, cursor = self._text, self._cursor
            is_literal = key == "?" and (quoted or not complete or text.lstrip().startswith("!"))
            if key in _ENDINGS and not is_literal:
                ending, mark = _ENDINGS[key]
                self.write("".join(echo) + f"{mark}\n")
                self._prompt = None
                if complete and ending is Ending.ENTER and text.strip():
                    self._history.append(text)
                return Entry(ending, text)
            if key in ("\x10", "\x0e") and complete:
                recalled = min(len(self._history), max(0, recalled + (1 if key == "\x0e" else -1)))
                text = [*self._history, ""][recalled]
                cursor = len(text)
            elif key == "\t" and complete and text.strip():
                text = complete(text) or text
                cursor = len(text)
            else:
                text, cursor = _edited(text, cursor, " " if key == "\t" else key)
            quoted = key == "\x16"
            echo += [] if hidden else [_redrawing(self._text, self._cursor, text, cursor)]
            self._text, self._cursor = text, cursor


def _edited(text: str, cursor: int, key: str) -> tuple[str, int]:
    before, after = text[:cursor], text[cursor:]
    if key.isprintable():
        # One character too many is kept, so that the line is refused and not run cut short.
        before += key * (len(text) <= limits.LONGEST_LINE)
    elif key in ("\b", "\x7f"):
        before = before[:-1]
    elif key == "\x17":
        before = before.rstrip()[: before.rstrip().rfind(" ") + 1]
    elif key in ("\x15", "\x18"):
        before = ""
    elif key in ("\x04", "\x0b"):
        after = after[1:] if key == "\x04" else ""
    else:
        places = {
            "\x01": 0,
            "\x05": len(text),
            "\x02": max(0, cursor - 1),
            "\x06": min(len(text), cursor + 1),
        }
        return text, places.get(key, cursor)
    return before + after, len(before)


def _redrawing(old: str, old_cursor: int, new: str, cursor: int) -> str:
    if old_cursor == len(old) and cursor == len(new) and new.startswith(old):
        return new[old_cursor:]
    same = next(
        (index for index, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]),
        min(len(old), len(new)),
    )
    start, blanks = min(same, old_cursor), max(0, len(old) - len(new))
    return (
        "\b" * (old_cursor - start)
        + new[start:]
        + " " * blanks
        + "\b" * (len(new) + blanks - cursor)
    )
