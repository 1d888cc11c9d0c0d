"""Text as a terminal or a word processor left it, made into the plain lines that were meant."""

import re

LONGEST_LINE = 10_000

_LINE_END = re.compile(r"\r*\n|[\r\u2028\u2029]")
_CURSOR_LEFT = re.compile(r"\x1b\[([0-9]{0,3})D")
_ESCAPE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\)|[()][0-9A-Z]|[=>78])")
_MORE = re.compile(r" ?(--More--|<--- More --->) ?( {8})?")
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0a-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff]"
)
_TYPESET = str.maketrans(
    {
        **dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
        **dict.fromkeys("\u201c\u201d\u201e", '"'),
        **dict.fromkeys("\u2018\u2019", "'"),
        **dict.fromkeys("\u2010\u2011\u2013\u2212", "-"),
        "\x03": "^C",  # as IOS itself prints the character that ends a banner
    }
)


def split_lines(text: str) -> list[str]:
    lines = _LINE_END.split(text)
    return [clean(line) for line in (lines if lines[-1] else lines[:-1])]


def clean(line: str) -> str:
    """Nothing is left that could steer a terminal."""
    if line.isascii() and line.isprintable() and "More" not in line:
        return line
    line = _ESCAPE.sub("", _CURSOR_LEFT.sub(lambda move: "\b" * int(move[1] or 1), line))
    if "\b" in line:
        line = _as_displayed(line)
    return _MORE.sub("", _INVISIBLE.sub("", line.translate(_TYPESET)))


def _as_displayed(line: str) -> str:
    """A backspace only moves the cursor; what follows overwrites."""
    shown: list[str] = []
    cursor = 0
    for character in line:
        if character == "\b":
            cursor = max(0, cursor - 1)
        elif character != "\a":
            shown[cursor : cursor + 1] = character
            cursor += 1
    return "".join(shown).rstrip()
