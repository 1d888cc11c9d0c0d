"""`iosim labs` and `iosim new`."""

import json
import shutil
from pathlib import Path

from iosim.errors import LabError
from iosim.lab.files import MANIFESTS, bundled_labs
from iosim.lab.manifest import read_manifest


def list_labs(as_json: bool) -> int:
    titles = {
        name: read_manifest(path / MANIFESTS[0]).title for name, path in bundled_labs().items()
    }
    if as_json:
        print(
            json.dumps([{"name": name, "title": title} for name, title in titles.items()], indent=2)
        )
    else:
        for name, title in titles.items():
            print(f"{name:{max(map(len, titles))}}  {title}")
    return 0


def copy_out(name: str, folder: str) -> int:
    if name not in bundled_labs():
        raise LabError(f"{name}: no such bundled lab (`iosim labs` lists them)")
    target = Path(folder)
    try:
        if target.exists() and any(target.iterdir()):
            raise LabError(f"{folder}: the folder is not empty")
        shutil.copytree(
            bundled_labs()[name], target, copy_function=shutil.copyfile, dirs_exist_ok=True
        )
    except OSError as error:
        raise LabError(f"{folder}: {error.strerror or error}") from None
    print(f"Copied {name} to {folder}. Open it with: iosim shell {folder}")
    return 0
