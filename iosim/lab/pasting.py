"""What to type for a paste that is a terminal log, or the configs of several routers."""

from iosim.config.logs import is_log, read_scripts
from iosim.config.scripts import Line, numbered
from iosim.errors import LabError
from iosim.lab.console import Console, is_lab_command
from iosim.lab.files import safe_name


def lines_to_type(console: Console, text: str) -> list[str]:
    network, lines = console.network, numbered(text)
    if console.session.awaiting or any(is_lab_command(line.text) for line in lines):
        return [line.text for line in lines]
    scripts = read_scripts(lines, {name.lower() for name in network.routers})
    if len(scripts) == 1:
        return _sure(console, scripts[0].lines) or [
            "! That is a terminal log with no config in it."
        ] * is_log(lines)
    typed = []
    for script in scripts:
        try:
            name = network.router(script.name).name
        except LabError:
            typed.append(f"lab add {(name := safe_name(script.name).replace('.', '-'))}")
        typed += [f"lab connect {name}", "configure terminal", *_sure(console, script.lines)]
    return [*typed, f"lab connect {console.router.name}"]


def _sure(console: Console, lines: list[Line]) -> list[str]:
    """A doubtful line may be a router's own words; a typed banner's text is among them too."""
    texts, in_banner = [], False
    for line in lines:
        in_banner = in_banner if line.doubtful else line.text.lstrip().startswith("ban")
        if (
            not line.doubtful
            or in_banner
            or (console.session.is_global_command(line.text) and line.text != "end")
        ):
            texts.append(line.text)
    return texts
