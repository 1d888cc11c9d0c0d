"""Importing this declares every `lab` command."""

from iosim.lab import commands, history_commands, time_commands
from iosim.lab.drawing import commands as drawing
from iosim.lab.explain import commands as explain
from iosim.lab.grading import commands as grading

__all__ = ["commands", "drawing", "explain", "grading", "history_commands", "time_commands"]
