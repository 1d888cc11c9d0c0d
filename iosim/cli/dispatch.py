"""Calls a matched command's handler with the arguments that its signature asks for."""

from typing import Any

from iosim.cli.grammar import Form
from iosim.cli.parser import Match


def invoke(match: Match, subject: Any, session: object, form: Form = Form.PLAIN) -> Any:
    command = match.command
    assert command.handler
    wanted = command.parameters[1:]
    negated = form is Form.NO or (form is Form.DEFAULT and not command.on_by_default)
    arguments: dict[str, object] = {}
    for node, value, _ in match.steps:
        if node.after_slash and form is not Form.PLAIN and not (negated and "negated" in wanted):
            break
        if node.name:
            arguments[node.name] = value
        elif (flag := (node.keyword or "").replace("-", "_")) in wanted and not _is_value(
            match, flag
        ):
            arguments[flag] = True
    if "negated" in wanted:
        arguments["negated"] = negated
    if "words" in wanted:
        arguments["words"] = [step.value for step in match.steps]
    if "typed" in wanted:
        arguments["typed"] = [step.typed for step in match.steps]
    if "session" in wanted:
        arguments["session"] = session
    if type(session) is command.subject_type:
        subject = session
    elif not isinstance(subject, command.subject_type):
        subject = subject.part(command.subject_type)
    return command.handler(subject, **arguments)


def _is_value(match: Match, name: str) -> bool:
    """In `repeat <repeat:1-9>`, the parameter is the number and not the keyword before it."""
    return any(node.name == name for node in match.command.syntax.nodes)
