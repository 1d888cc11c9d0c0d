"""The commands that move between modes and set up the terminal."""

from collections.abc import Iterator

from iosim.cli.grammar import Form, Mode
from iosim.cli.modes import ANY_CONFIG, PRIVILEGED_EXEC, USER_EXEC
from iosim.cli.results import Ask, CommandError
from iosim.cli.session import Session

_LEAVE = "Exit from the EXEC"
_NO_TIMESTAMP = {
    "no": "Negate a command",
    "exec": "Configure EXEC",
    "prompt": "EXEC prompt",
    "timestamp": "Print timestamps for show commands",
}


@USER_EXEC.command("disable", "Turn off privileged commands")
def disable(session: Session) -> None:
    session.privileged = False


@USER_EXEC.command("exit", _LEAVE)
@USER_EXEC.command("logout", _LEAVE)
@USER_EXEC.command("quit", _LEAVE, hidden=True)
def log_out(session: Session) -> None:
    session.logged_out = True


@PRIVILEGED_EXEC.command(
    "configure [terminal]", "Enter configuration mode", {"terminal": "Configure from the terminal"}
)
def configure(session: Session, terminal: bool = False) -> Ask | list[str]:
    def begin(source: str) -> list[str]:
        if not "terminal".startswith(source.strip().lower()):
            raise CommandError("% iosim configures only from the terminal")
        session.begin_configuring()
        return ["Enter configuration commands, one per line.  End with CNTL/Z."]

    question = "Configuring from terminal, memory, or network [terminal]? "
    return begin("") if terminal else Ask(question, begin)


@ANY_CONFIG.command("end", "Exit from configure mode", forms=Form.PLAIN)
def end(session: Session) -> None:
    session.end_configuring()


@ANY_CONFIG.command("exit", "Exit from the current mode", forms=Form.PLAIN)
@ANY_CONFIG.command("ex", "Exit from the current mode", forms=Form.PLAIN, hidden=True)
def exit_mode(session: Session) -> None:
    if session.configurer and len(session.configurer.levels) > 1:
        session.configurer.levels.pop()
    else:
        session.end_configuring()


def closed_by_its_own_word(mode: Mode) -> Mode:
    """Give a submode its closing command, such as exit-address-family."""

    @mode.command(mode.closer, "Exit from this mode", forms=Form.PLAIN)
    def close(session: Session) -> None:
        while session.configurer and session.configurer.levels.pop().mode is not mode:
            pass

    return mode


@USER_EXEC.command(
    "terminal length <lines:0-512>",
    "Set number of lines on a screen",
    {"lines": "Number of lines on screen (0 for no pausing)"},
)
def terminal_length(session: Session, lines: int) -> None:
    session.length = lines


@USER_EXEC.command(
    "terminal width <columns:0-512>",
    "Set width of the display terminal",
    {"columns": "Number of characters on a screen line"},
)
def terminal_width(session: Session, columns: int) -> None:
    session.width = columns


@PRIVILEGED_EXEC.command("terminal monitor", "Copy debug output to the current terminal line")
def terminal_monitor(session: Session) -> list[str]:
    session.monitoring = True
    return ["% Console already monitors"] * (session.line == "console")


@PRIVILEGED_EXEC.command(
    "terminal no monitor", "Stop copying debug output", {"no": "Negate a command"}
)
def terminal_no_monitor(session: Session) -> None:
    session.monitoring = False


@USER_EXEC.command("terminal editing", "Enable command line editing")
@USER_EXEC.command("terminal no exec prompt timestamp", "", _NO_TIMESTAMP, hidden=True)
def terminal_default(session: Session) -> None:
    """Automation tools ask for these, and every terminal here has them already."""


@USER_EXEC.command("show history", "Display the session command history")
def show_history(session: Session) -> Iterator[str]:
    return (f"  {line}" for line in session.history)


@USER_EXEC.command("show privilege", "Show current privilege level")
def show_privilege(session: Session) -> list[str]:
    return [f"Current privilege level is {15 if session.privileged else 1}"]
