"""Cisco's regular expressions: `_` is any delimiter, and braces and backslashed letters are literal.

Python's `re` can take exponential time, and a pattern may come from anyone. So only patterns too
simple to do that are left to it. The rest run here, where no state is visited twice.
"""

import re
import warnings
from itertools import pairwise
from typing import Any

LONGEST_PATTERN = 256
# Only back-references can need more than this; a pattern that does is taken not to match.
MOST_STEPS = 100_000
_SHORT = 300  # even a simple pattern takes `re` quadratic time
_DELIMITER = r"(?:^|$|[ ,{}()_])"
_TOKEN = re.compile(r"\\.|\[\^?\]?[^\]]*\]|.", re.S)
_ATOM, _FORK, _MARK, _REPEAT, _ACCEPT = range(5)
_Step = list[Any]  # what to do, its operand, and the step that follows


def _translate(token: str) -> str:
    if token == "_":
        return _DELIMITER
    if token in "{}":
        return f"\\{token}"
    return token[1] if re.fullmatch(r"\\[A-Za-z0]", token) else token


class Regex:
    def __init__(self, text: str) -> None:
        self.text = text
        self._tokens = tokens = _TOKEN.findall(text)
        self._simple: re.Pattern[str] | None = None
        if len(text) > LONGEST_PATTERN or any(pair == ("(", "?") for pair in pairwise(tokens)):
            raise ValueError(text)
        try:
            with warnings.catch_warnings(action="ignore"):
                compiled = re.compile("".join(map(_translate, tokens)))
            loops = [before for before, token in pairwise(tokens) if token in "*+"]
            choices = sum(token in ("_?(|" if "(" in tokens else "_?") for token in tokens)
            if len(loops) <= 1 and not {")", "_"} & {*loops} and choices <= 5:
                self._simple = compiled
            self._remembers = any(re.fullmatch(r"\\[1-9]", token) for token in tokens)
            self._groups = [index for index, token in enumerate(tokens) if token == "("]
            with warnings.catch_warnings(action="ignore"):
                self._start = self._choice(len(tokens), [_ACCEPT, None, None])[0]
        except (re.error, RecursionError) as error:
            raise ValueError(text) from error

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Regex) and other.text == self.text

    def __hash__(self) -> int:
        return hash(self.text)

    # Compiled from right to left, so that each step knows the one after it.

    def _choice(self, end: int, then: _Step) -> tuple[_Step, int]:
        branches, step = [], then
        while end and self._tokens[end - 1] != "(":
            if self._tokens[end - 1] == "|":
                branches.append(step)
                step, end = then, end - 1
            else:
                step, end = self._piece(end, step)
        return [_FORK, [*branches, step], None], end

    def _piece(self, end: int, then: _Step) -> tuple[_Step, int]:
        token = self._tokens[end - 1]
        if token in "*+?":
            fork: _Step = [_FORK, [then], None]
            body, end = self._piece(end - 1, then if token == "?" else fork)
            fork[1].append(body)
            return body if token == "+" else fork, end
        if token == ")":
            close: _Step = [_MARK, None, then]
            body, end = self._choice(end - 1, close)
            group = self._groups.index(end - 1)
            close[1] = 2 * group + 1
            return [_MARK, 2 * group, body], end - 1
        if re.fullmatch(r"\\[1-9]", token):
            return [_REPEAT, 2 * int(token[1]) - 2, then], end - 1
        ways = ("^", "$", "[ ,{}()_]") if token == "_" else (_translate(token),)
        return [_FORK, [[_ATOM, re.compile(way), then] for way in ways], None], end - 1

    def search(self, text: str) -> bool:
        if self._simple and len(text) <= _SHORT:
            return bool(self._simple.search(text))
        blank = (0,) * 2 * len(self._groups) * self._remembers
        stack = [(self._start, at, blank) for at in range(len(text), -1, -1)]
        seen: set[object] = set()
        while stack and not (self._remembers and len(seen) > MOST_STEPS):
            step, at, marks = stack.pop()
            if (state := (id(step), at, marks)) in seen:
                continue
            seen.add(state)
            action, operand, then = step
            if action == _ACCEPT:
                return True
            if action == _FORK:
                stack += [(each, at, marks) for each in operand]
            elif action == _MARK:
                stack.append((then, at, marks and (*marks[:operand], at, *marks[operand + 1 :])))
            elif action == _ATOM:
                if found := operand.match(text, at):
                    stack.append((then, found.end(), marks))
            elif text.startswith(earlier := text[marks[operand] : marks[operand + 1]], at):
                stack.append((then, at + len(earlier), marks))
        return False
