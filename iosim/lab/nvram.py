"""Saved configs: `nvram/NAME.cfg` in the lab's folder, beside the files that the user brought."""

import os
import re
from pathlib import Path

from iosim.cli.results import CommandError
from iosim.errors import LabError
from iosim.lab.files import LabFiles, natural_order, read_text

FORMAT = 1
_HEADER = re.compile(r"! iosim nvram format ([0-9]{1,9})\r?\n")


def saved_configs(files: LabFiles) -> dict[str, Path]:
    paths = [] if files.bundled else (files.folder / "nvram").glob("*.cfg")
    return {path.stem: path for path in sorted(paths, key=lambda path: natural_order(path.stem))}


def read(path: Path) -> str:
    text = read_text(path)
    if (header := _HEADER.match(text)) and int(header[1]) > FORMAT:
        raise LabError(f"{path}: saved in nvram format {header[1]}, by a newer iosim; upgrade it")
    return text


def write(files: LabFiles, router: str, text: str) -> str:
    """Returns a remark for the user, if the config could not go to disk by design."""
    if files.bundled:
        return (
            "% This is a bundled lab, so the config lasts only until you leave.\n"
            f"% To keep your work, start from a copy: iosim new {files.folder.name} FOLDER"
        )
    path = files.folder / "nvram" / f"{router}.cfg"
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(exist_ok=True)
        # Written aside and then renamed, so that a kill or a full disk leaves the old file whole.
        try:
            with draft.open("w", encoding="utf-8", newline="\n") as file:
                file.write(f"! iosim nvram format {FORMAT}\n{text}")
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise CommandError(f"%Error writing {path} ({error.strerror})") from None
    return ""
