"""The IOS commands that iosim knows of and keeps, but does not model.

Only a command that is listed here is kept, so that a typing error is still an error.
"""

from iosim.router.unmodelled import exec_commands, global_commands, global_modes, interface
from iosim.router.unmodelled.global_modes import LINE

__all__ = ["LINE", "exec_commands", "global_commands", "global_modes", "interface"]
