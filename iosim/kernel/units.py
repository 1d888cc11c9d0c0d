"""Virtual time is an integer count of microseconds; these read and print it."""

import re
from fractions import Fraction

MILLISECOND = 1_000
SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE

_UNITS = {"us": 1, "ms": MILLISECOND, "s": SECOND, "m": MINUTE, "min": MINUTE, "h": HOUR}
_NUMBER = r"[0-9]{1,12}(?:\.[0-9]{1,9})?"
_TERM = rf"({_NUMBER})(us|ms|s|min|m|h)"


def parse_duration(text: str) -> int:
    """Read `30s`, `20ms`, `1m30s` or a bare number of seconds."""
    text = text.lower()
    if re.fullmatch(_NUMBER, text):
        text += "s"
    if not re.fullmatch(f"(?:{_TERM})+", text):
        raise ValueError(f"'{text}' is not a duration such as 30s, 20ms or 1m30s")
    return int(sum(Fraction(number) * _UNITS[unit] for number, unit in re.findall(_TERM, text)))


def duration(time: int) -> str:
    """The form that `parse_duration` reads."""
    unit = "s" if time >= SECOND or not time else "ms"
    return f"{time / _UNITS[unit]:.6f}".rstrip("0").rstrip(".") + unit


def stopwatch(time: int) -> str:
    minutes, seconds = divmod(time // SECOND, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}.{time % SECOND // MILLISECOND:03}"


def age(time: int) -> str:
    """An elapsed time as IOS tables show it: 00:01:29, 1d02h, 3w0d, 1y10w."""
    days, hours = divmod(time // HOUR, 24)
    if days >= 365:
        return f"{days // 365}y{days % 365 // 7}w"
    if days >= 7:
        return f"{days // 7}w{days % 7}d"
    return f"{days}d{hours:02}h" if days else stopwatch(time)[:-4]
