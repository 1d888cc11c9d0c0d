"""The `iosim` command. The emulator itself is imported only once a command needs it."""

import argparse
import os
import sys
from collections.abc import Sequence

from iosim import __version__
from iosim.errors import IosimError, LabError
from iosim.frontends.faults import describe_fault

_LAB = "a folder of configs, a config file, or the name of a bundled lab"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="iosim",
        description="A Cisco IOS-style router emulator. With no command: the shell, on a demo lab.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"iosim {__version__}")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="seed for timer jitter")
    parser.set_defaults(lab="demo", cold=False)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(name: str, help: str, *, runs: bool = True) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        if runs:
            command.add_argument("lab", metavar="LAB", help=_LAB)
            command.add_argument(
                "--seed",
                type=int,
                default=argparse.SUPPRESS,
                metavar="N",
                help="seed for timer jitter",
            )
        return command

    cold = "start at power-on, without converging first"
    add("shell", "open the interactive shell").add_argument(
        "--cold", action="store_true", help=cold
    )
    command = add("exec", "converge, run commands, and print their output")
    command.add_argument(
        "-c", "--command", dest="lines", action="append", required=True, metavar="CMD",
        help="a command; may be given several times",
    )  # fmt: skip
    command.add_argument(
        "-r", "--router", dest="routers", action="append", metavar="ROUTER",
        help="where to run; may be given several times (default: every router)",
    )  # fmt: skip
    command.add_argument("--json", action="store_true", help="print JSON")
    command = add("run", "run a script of shell lines, and print the transcript")
    command.add_argument("script", metavar="SCRIPT", help="a file, or - for standard input")
    command.add_argument("--cold", action="store_true", help=cold)
    add("labs", "list the bundled labs", runs=False).add_argument(
        "--json", action="store_true", help="print JSON"
    )
    command = add("new", "copy a bundled lab out to work on", runs=False)
    command.add_argument("name", metavar="NAME", help="a name from `iosim labs`")
    command.add_argument("folder", metavar="FOLDER", help="a folder that is new or empty")
    return parser


def _dispatch(arguments: argparse.Namespace) -> int:
    if arguments.command in ("labs", "new"):
        from iosim.frontends import catalogue

        if arguments.command == "new":
            return catalogue.copy_out(arguments.name, arguments.folder)
        return catalogue.list_labs(arguments.json)

    from iosim.frontends import batch

    if arguments.command == "exec":
        return batch.execute(
            arguments.lab, arguments.seed, arguments.lines, arguments.routers, arguments.json
        )
    if arguments.command == "run" or not (sys.stdin.isatty() and sys.stdout.isatty()):
        script = arguments.script if arguments.command == "run" else "-"
        return batch.run_script(arguments.lab, arguments.seed, script, arguments.cold)

    from iosim.frontends import shell

    return shell.run(arguments.lab, arguments.seed, arguments.cold)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")  # a description may be in a script that the console lacks
    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
        return status
    except IosimError as error:
        print(f"iosim: {error}", file=sys.stderr)
        return 2 if isinstance(error, LabError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # as after `| head`
        return 1
    except Exception as error:
        print(f"iosim: {describe_fault(error)}", file=sys.stderr)
        return 1
