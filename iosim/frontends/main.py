"""The `iosim` command. The emulator itself is imported only once a command needs it."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from iosim import __version__
from iosim.errors import IosimError, LabError
from iosim.frontends.faults import describe_fault

_LAB = "a folder of configs, a config file, or the name of a bundled lab"
_FOLDER = "a folder that is new or empty"
_SEED = "seed for timer jitter"


class _Command:
    """`runs` names the function that gets the arguments, as `module.function`."""

    def __init__(
        self,
        commands: "argparse._SubParsersAction[argparse.ArgumentParser]",
        name: str,
        runs: str,
        help: str,
    ) -> None:
        self._parser = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        self._parser.set_defaults(runs=runs)
        self.add = self._parser.add_argument

    def on_a_lab(self) -> "_Command":
        self.add("lab", metavar="LAB", help=_LAB)
        self.add("--seed", type=int, default=argparse.SUPPRESS, metavar="N", help=_SEED)
        return self

    def flag(self, name: str, help: str, **options: str) -> "_Command":
        self._parser.add_argument(
            name, action="store_true", help=help, dest=options.get("dest", name[2:])
        )
        return self

    def with_json(self) -> "_Command":
        return self.flag("--json", "print JSON", dest="as_json")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="iosim",
        description="A Cisco IOS-style router emulator. With no command: the shell, on a demo lab.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"iosim {__version__}")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help=_SEED)
    parser.set_defaults(runs="batch.shell", lab="demo", cold=False)
    commands = parser.add_subparsers(metavar="COMMAND")
    cold = "start at power-on, without converging first"

    _Command(commands, "shell", "batch.shell", "open the interactive shell").on_a_lab().flag(
        "--cold", cold
    )

    add = (
        _Command(
            commands, "exec", "batch.execute", "converge, run commands, and print their output"
        )
        .on_a_lab()
        .with_json()
        .add
    )
    add(
        "-c",
        "--command",
        dest="lines",
        action="append",
        required=True,
        metavar="CMD",
        help="a command; may be given several times",
    )
    add(
        "-r",
        "--router",
        dest="names",
        action="append",
        metavar="ROUTER",
        help="where to run; may be given several times (default: every router)",
    )

    add = (
        _Command(
            commands,
            "run",
            "batch.run_script",
            "run a script of shell lines, and print the transcript",
        )
        .on_a_lab()
        .flag("--cold", cold)
        .add
    )
    add("script", metavar="SCRIPT", help="a file, or - for standard input")

    _Command(
        commands,
        "lint",
        "linting.lint",
        "say what will not load, will not be modelled, or will not peer",
    ).on_a_lab().with_json()
    _Command(
        commands, "labs", "catalogue.list_labs", "list the bundled labs, in course order"
    ).with_json()

    add = _Command(commands, "new", "catalogue.copy_out", "copy a bundled lab out to work on").add
    add("name", metavar="NAME", help="a name from `iosim labs`")
    add("folder", metavar="FOLDER", help=_FOLDER)

    add = (
        _Command(commands, "check", "grading.check", "grade a lab")
        .on_a_lab()
        .with_json()
        .flag("--solution", "apply the lab's own solution first")
        .add
    )
    add(
        "--submissions", metavar="FOLDER", help="grade each folder in this one against LAB's checks"
    )
    add("--junit", metavar="FILE", help="also write JUnit XML")
    add("--csv", metavar="FILE", help="also write CSV")

    add = (
        _Command(commands, "replay", "batch.replay_session", "print a session that `lab save` kept")
        .flag("--shell", "then open the shell where it ended")
        .add
    )
    add("session", metavar="SESSION", help="the folder, or its session.iosim")

    add = (
        _Command(
            commands,
            "serve",
            "remote.serving.serve",
            "give each router a telnet port and an SSH port",
        )
        .on_a_lab()
        .add
    )
    add("--telnet", type=int, metavar="PORT", help="the first telnet port (default: 2301)")
    add(
        "--ssh",
        type=int,
        metavar="PORT",
        help="the first SSH port (default: 22001); with only one of the two, only it is served",
    )
    add(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="where to listen (default: %(default)s)",
    )
    add("--user", default="admin", metavar="NAME", help="who may log in (default: %(default)s)")
    add("--pods", type=int, default=1, metavar="N", help="run this many independent copies")
    add(
        "--allow",
        default="",
        metavar="LIST",
        help="further lab commands for remote users, as in cut,repair",
    )
    add(
        "--host-key",
        metavar="FILE",
        help="the SSH host key (default: in your configuration folder)",
    )

    add = _Command(
        commands,
        "import",
        "catalogue.import_lab",
        "make a lab of a CML, GNS3, EVE-NG or containerlab project",
    ).add
    add("file", metavar="FILE", help="the project's .yaml, .gns3, .unl or .clab.yml")
    add("folder", metavar="FOLDER", help=_FOLDER)

    add = _Command(
        commands, "generate", "catalogue.generate_lab", "make a lab of a regular shape"
    ).add
    add(
        "shape",
        metavar="SHAPE",
        choices=("line", "ring", "tree", "grid", "clique"),
        help="%(choices)s",
    )
    add("size", metavar="SIZE", type=int, help="the number of routers")
    add("folder", metavar="FOLDER", help=_FOLDER)
    add(
        "--protocol",
        choices=("bgp", "eigrp"),
        default="bgp",
        help="default: BGP, with an AS for each router",
    )
    add("--routes", type=int, metavar="N", help="prefixes in all (default: one for each router)")
    return parser


def _dispatch(arguments: argparse.Namespace) -> int:
    module, _, name = arguments.runs.rpartition(".")
    function = getattr(import_module(f"iosim.frontends.{module}"), name)
    parameters = function.__code__.co_varnames[: function.__code__.co_argcount]
    return int(function(*(getattr(arguments, each) for each in parameters)))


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
