"""Saved sessions: a lab's files, its seed and its history, in one JSON file."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from iosim.config.cleaning import clean
from iosim.errors import LabError
from iosim.lab.files import LabFiles, read_text
from iosim.lab.history import ACTS, Act, Moment, Seat
from iosim.lab.timekeeper import Timekeeper
from iosim.version import VERSION

FORMAT = 1
FILE_NAME = "session.iosim"


class SavedSession(NamedTuple):
    files: LabFiles
    seed: int
    acts: list[Act]
    end: Moment
    version: str


def dump(timekeeper: Timekeeper) -> str:
    files = timekeeper.network.files
    saved = {
        "format": FORMAT,
        "iosim": VERSION,
        "seed": timekeeper.network.seed,
        "manifest": files.manifest and files.manifest[1],
        "configs": {path.name: text for path, text in files.configs.items()},
        "nvram": {path.name: text for path, text in files.saved.items()},
        "whole_folder": files.whole_folder,
        "acts": timekeeper.history.acts,
        "end": timekeeper.moment,
    }
    return (
        "{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in saved.items())
        + "\n}\n"
    )


def _moment(fields: list[Any]) -> Moment:
    time, pending, kept = fields
    return Moment(
        int(time),
        pending and (int(pending[0]), int(pending[1])),
        None if kept is None else int(kept),
    )


def _act(fields: list[Any]) -> Act:
    moment, (number, interactive, line, user), router, kind, text, looked = fields
    seat = Seat(int(number), bool(interactive), clean(line), clean(user))
    return Act(
        _moment(moment), seat, clean(router), ACTS[ACTS.index(kind)], clean(text), bool(looked)
    )


def read(path: Path) -> SavedSession:
    path = path / FILE_NAME if path.is_dir() else path
    try:
        saved = json.loads(read_text(path))
        if saved["format"] != FORMAT:
            raise LabError(
                f"{path}: a session in format {saved['format']!r}, from a newer iosim; upgrade it"
            )
        configs, nvram = (
            {Path(Path(name).name): text + "" for name, text in saved[key].items()}
            for key in ("configs", "nvram")
        )
        manifest = (Path("lab.yaml"), saved["manifest"] + "") if saved["manifest"] else None
        # Marked as bundled, so that nothing done in it is written beside it.
        files = LabFiles(path.parent, configs, nvram, manifest, True, bool(saved["whole_folder"]))
        return SavedSession(
            files,
            int(saved["seed"]),
            list(map(_act, saved["acts"])),
            _moment(saved["end"]),
            clean(saved["iosim"]),
        )
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise LabError(f"{path}: not a saved iosim session ({error!r})") from None
