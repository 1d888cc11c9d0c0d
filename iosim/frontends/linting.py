"""`iosim lint`."""

import json
import sys

from iosim.errors import ConvergenceError
from iosim.frontends.batch import converge, opened
from iosim.lab.lint import problems
from iosim.lab.report import ERROR, summary


def lint(lab: str, seed: int, as_json: bool) -> int:
    with opened(lab, seed) as thread:
        unrest = None
        try:
            converge(thread)
        except ConvergenceError as error:
            unrest = str(error)
        found = problems(thread.network, unrest)
        print(
            summary(thread.network.routers.values(), thread.network.wiring.links), file=sys.stderr
        )
    errors = sum(each.severity == ERROR for each in found)
    if as_json:
        rows = [
            {
                "file": line.file,
                "line": line.number or None,
                "router": router or None,
                "severity": severity,
                "message": message,
                "remedy": remedy,
            }
            for severity, router, line, message, remedy in found
        ]
        print(json.dumps(rows, indent=2))
    else:
        for each in found:
            print(f"{each.place}: {each.severity}: {each.message}; {each.remedy}")
        print(
            f"{errors} error{'s' * (errors != 1)}, {len(found) - errors} warning{'s' * (len(found) - errors != 1)}."
        )
    return 1 if errors else 0
