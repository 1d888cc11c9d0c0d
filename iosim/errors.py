"""The exceptions of the public API."""

from collections.abc import Sequence


class IosimError(Exception):
    """The base of every error that iosim raises on purpose."""


class LabError(IosimError):
    """A lab cannot be loaded or used as asked. The message is one line: place, then cause."""


class UnknownRouterError(LabError, KeyError):
    """Also a KeyError, because `lab["R9"]` looks like a mapping."""

    __str__ = LabError.__str__


class ConvergenceError(IosimError):
    """Routing never became quiet. `prefixes` are the ones that kept changing."""

    def __init__(self, message: str, prefixes: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.prefixes = list(prefixes)
