"""Compiles a command's declared syntax into a graph of the words that may follow each other.

keyword           a keyword, which may be abbreviated
<name:kind>       a value of a kind from `arguments`, such as <count:1-255>
<name:a|b>        one of several keywords, passed on as a string
[ ... ]           optional
{ a | b }         alternatives; { a | b }* is any number of them, in any order
/                 the `no` form may stop here
"""

import re
from dataclasses import dataclass, field

from iosim.cli.arguments import Argument, argument

_TOKEN = re.compile(r"<[^>]+>|\}\*|[\[\]{}|]|[^\s\[\]{}|<]+")


@dataclass(eq=False, slots=True)
class Node:
    """One word of one command: a keyword, or a value."""

    keyword: str | None = None
    argument: Argument | None = None
    name: str = ""  # the handler's parameter, if any
    help: str = ""
    follow: list["Node"] = field(default_factory=list)
    final: bool = False
    after_slash: bool = False
    final_if_negated: bool = False


@dataclass
class _Fragment:
    first: list[Node]
    last: list[Node]
    optional: bool = False


class Syntax:
    def __init__(self, text: str) -> None:
        self.nodes: list[Node] = []
        self._tokens = _TOKEN.findall(text)[::-1]
        self._after_slash = False
        whole = self._sequence()
        if self._tokens:
            raise SyntaxError(f"unbalanced '{self._tokens[-1]}' in command syntax: {text}")
        self.first = whole.first
        for node in whole.last:
            node.final = True

    def _sequence(self) -> _Fragment:
        result = _Fragment([], [], optional=True)
        while self._tokens and self._tokens[-1] not in ("]", "}", "}*", "|"):
            token = self._tokens.pop()
            if token == "/":
                self._after_slash = True
                for node in result.last:
                    node.final_if_negated = True
                continue
            item = self._group(token) if token in "[{" else self._word(token)
            for node in result.last:
                node.follow += item.first
            result = _Fragment(
                result.first + item.first if result.optional else result.first,
                result.last + item.last if item.optional else item.last,
                result.optional and item.optional,
            )
        return result

    def _group(self, opener: str) -> _Fragment:
        result = _Fragment([], [], optional=opener == "[")
        closer = "|"
        while closer == "|":
            branch = self._sequence()
            result.first += branch.first
            result.last += branch.last
            closer = self._tokens.pop()
        if closer == "}*":
            result.optional = True
            for node in result.last:
                node.follow += result.first
        return result

    def _word(self, token: str) -> _Fragment:
        if not token.startswith("<"):
            nodes = [Node(keyword=token)]
        else:
            name, kind = token[1:-1].split(":")
            if "|" in kind:
                nodes = [Node(keyword=keyword, name=name) for keyword in kind.split("|") if keyword]
            else:
                nodes = [Node(argument=argument(kind), name=name)]
        for node in nodes:
            node.after_slash = node.final_if_negated = self._after_slash
        self.nodes += nodes
        return _Fragment(nodes, list(nodes))
