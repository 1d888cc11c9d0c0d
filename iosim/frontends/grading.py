"""`iosim check`: one lab, or a folder of submissions."""

import json
import multiprocessing
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path

from iosim.config.cleaning import split_lines
from iosim.errors import ConvergenceError, IosimError, LabError
from iosim.frontends import reports
from iosim.frontends.faults import describe_fault
from iosim.frontends.opening import opened
from iosim.frontends.reports import Grade
from iosim.kernel.progress import counted
from iosim.lab.console import Console
from iosim.lab.files import LabFiles, locate, natural_order, write_text
from iosim.lab.grading.judge import judge
from iosim.lab.grading.results import Result, report, result_of
from iosim.lab.grading.vetting import vet
from iosim.lab.manifest import read_manifest
from iosim.lab.thread import LabThread
from iosim.lab.timekeeper import Timekeeper

TIME_LIMIT = 120  # seconds for one submission


async def _apply_solution(timekeeper: Timekeeper) -> None:
    network, output = timekeeper.network, list[str]()
    network.read_only = True
    if not network.manifest.solution:
        raise LabError(f"{network.files.folder}: this lab has no solution")
    with suppress(ConvergenceError):
        await timekeeper.converge()
    for part in network.manifest.solution:
        try:
            console = Console(timekeeper, network.router(part.router), output.append)
        except LabError as error:
            raise LabError(f"{part.place}: {error}") from None
        console.begin_configuring()
        for line in split_lines(part.lines):
            output.clear()
            if (await console.feed(line)).failed:
                answer = " ".join("".join(output).split()).lstrip("^ ")
                raise LabError(
                    f"{part.place}: the solution for {part.router} fails at '{line.strip()}': {answer}"
                )
        console.end_configuring()


def _results(thread: LabThread) -> list[Result]:
    return thread.call(lambda: judge(thread.timekeeper, thread.network.manifest.checks))


def _grade_in_child(teacher: LabFiles, folder: Path, seed: int, pipe: Connection) -> None:
    """The student's configs, with the teacher's wiring and checks."""
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    try:
        with opened(replace(locate(folder), manifest=teacher.manifest), seed) as thread:
            pipe.send(_results(thread))
    except Exception as error:
        pipe.send(str(error) if isinstance(error, IosimError) else describe_fault(error))


def _grade(teacher: LabFiles, folder: Path, seed: int) -> Grade:
    """In a process of its own, which can hang or die without harm to the rest."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(
        target=_grade_in_child, args=(teacher, folder, seed, theirs), daemon=True
    )
    child.start()
    theirs.close()
    try:
        outcome = ours.recv() if ours.poll(TIME_LIMIT) else f"grading took more than {TIME_LIMIT} s"
    except EOFError:
        outcome = "grading ended without a result"
    child.kill()
    child.join()
    if not isinstance(outcome, str):
        return Grade(folder.name, outcome)
    checks = read_manifest(teacher.manifest).checks
    return Grade(
        folder.name, [result_of(each, outcome)._replace(hint="") for each in checks], outcome
    )


def _grade_all(teacher: LabFiles, submissions: Path, seed: int) -> list[Grade]:
    try:
        entries = [each for each in submissions.iterdir() if not each.name.startswith((".", "__"))]
    except OSError as error:
        raise LabError(f"{submissions}: {error.strerror}") from None
    if not entries:
        raise LabError(
            f"{submissions}: no submissions; each is a folder of configs, or one file, in it"
        )
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        futures = [
            pool.submit(_grade, teacher, each, seed)
            for each in sorted(entries, key=lambda each: natural_order(each.name))
        ]
        return [each.result() for each in counted("grading submission", futures)]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def check(
    lab: str,
    seed: int,
    solution: bool,
    as_json: bool,
    submissions: str | None,
    junit: str | None,
    csv: str | None,
) -> int:
    files = locate(lab)
    if not read_manifest(files.manifest).checks:
        raise LabError(f"{lab}: this lab has no checks; they go in its lab.yaml")
    if submissions and solution:
        raise LabError("--solution is for the lab itself, and not for --submissions")
    with opened(files, seed) as thread:
        if solution:
            thread.call(lambda: _apply_solution(thread.timekeeper))
        thread.call(lambda: vet(thread.timekeeper))  # the teacher's slip must not fail a student
        grades = (
            _grade_all(files, Path(submissions), seed)
            if submissions
            else [Grade(files.folder.resolve().name, _results(thread))]
        )
    if as_json:
        rows = [reports.as_json(each) for each in grades]
        print(json.dumps(rows if submissions else rows[0], indent=2))
    else:
        print("\n".join(reports.table(grades) if submissions else report(grades[0].results)))
    for path, write in ((junit, reports.as_junit), (csv, reports.as_csv)):
        if path:
            write_text(Path(path), write(grades))
    return 0 if all(each.passed for each in grades) else 1
