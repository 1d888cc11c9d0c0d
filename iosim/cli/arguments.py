"""The kinds of value that a command takes. Features add their own with `register`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

Hint = tuple[str, str]  # a word or placeholder, and its help


class Unfinished(Exception):
    """The words so far begin a value, and `hint` says what must follow."""

    def __init__(self, hint: Hint) -> None:
        self.hint = hint


@dataclass(frozen=True)
class Argument:
    """A value written as one word. `convert` raises ValueError for a word that is not one."""

    placeholder: str
    convert: Callable[[str], object] = str
    respells: bool = False  # the config has the value's own text, and not what was typed

    @property
    def looks_ahead(self) -> bool:
        """Whether the words after its first can make a difference to it."""
        return type(self).read is not Argument.read

    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        """The value at `words[start]`, and how many words it took. `rest` is their raw text.

        The parser remembers the answer, so it must depend on nothing but these words.
        """
        return self.convert(words[start]), 1

    def hints(self, help: str) -> list[Hint]:
        return [(self.placeholder, help)]

    def keywords(self) -> list[str]:
        """Words that Tab can complete."""
        return []


class RestOfLine(Argument):
    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        return self.convert(rest), len(words) - start


class _Label(Argument):
    """A word, or several in double quotes."""

    def read(self, words: Sequence[str], start: int, rest: str) -> tuple[object, int]:
        quoted = re.match(r'"[^"]*"(?!\S)', rest)
        return (quoted[0], len(quoted[0].split())) if quoted else (words[start], 1)


_KINDS: dict[str, Argument] = {
    "label": _Label("WORD"),
    "word": Argument("WORD"),
    "line": RestOfLine("LINE"),
}


def register(kind: str, argument: Argument) -> None:
    _KINDS[kind] = argument


def number(text: str, low: int, high: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 20 and low <= int(text) <= high):
        raise ValueError(text)
    return int(text)


@cache
def argument(kind: str) -> Argument:
    if bounds := re.fullmatch(r"(\d+)-(\d+)", kind):
        low, high = int(bounds[1]), int(bounds[2])
        return Argument(f"<{kind}>", lambda text: number(text, low, high))
    return _KINDS[kind]
