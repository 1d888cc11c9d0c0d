"""Finding and reading a lab's files."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from iosim.errors import LabError

MANIFESTS = ("lab.yaml", "lab.yml")
_CONFIG_SUFFIXES = ("", ".cfg", ".conf", ".config", ".txt", ".ios", ".cisco", ".log", ".partial")
_NOT_CONFIGS = re.compile(r"readme|licen[cs]e|copying|sources?|makefile|notes|requirements", re.I)
_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class LabFiles:
    folder: Path
    configs: dict[str, Path]  # by router name, in order
    manifest: Path | None = None
    bundled: bool = False
    whole_folder: bool = True


def bundled_labs() -> dict[str, Path]:
    """In the package once it is installed, and beside it in a checkout."""
    root = next(p for p in (_PACKAGE / "bundled_labs", _PACKAGE.parent / "labs") if p.is_dir())
    return {path.name: path for path in sorted(root.iterdir()) if (path / MANIFESTS[0]).is_file()}


def natural_order(name: str) -> list[tuple[int, str]]:
    """R2 before R10."""
    return [
        (int(n), "") if n else (-1, s.lower()) for n, s in re.findall(r"([0-9]+)|([^0-9]+)", name)
    ]


def locate(lab: str | Path) -> LabFiles:
    """A folder, a config file, or the name of a bundled lab."""
    path, bundled = Path(lab), False
    try:
        if not str(lab) or not path.exists():
            if str(lab) not in bundled_labs():
                raise LabError(
                    f"{lab}: no such folder, file or bundled lab (`iosim labs` lists them)"
                )
            path, bundled = bundled_labs()[str(lab)], True
        if path.is_file() and path.name not in MANIFESTS:
            return LabFiles(path.parent, {path.stem: path}, whole_folder=False)
        folder = path if path.is_dir() else path.parent
        manifest = next((folder / name for name in MANIFESTS if (folder / name).is_file()), None)
        configs = _configs_in(folder / "configs") or _configs_in(folder)
    except OSError as error:
        raise LabError(f"{error.filename or lab}: {error.strerror}") from None
    if not configs and not (folder / "nvram").is_dir():
        raise LabError(f"{lab}: no config files in this folder or in its configs/")
    return LabFiles(folder, configs, manifest, bundled)


def _configs_in(folder: Path) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for path in (
        sorted(folder.iterdir(), key=lambda p: (natural_order(p.stem), p))
        if folder.is_dir()
        else ()
    ):
        hidden = path.name.startswith(".") or path.name.endswith("~")
        if hidden or not path.is_file() or _NOT_CONFIGS.fullmatch(path.stem):
            continue
        if path.suffix.lower() in _CONFIG_SUFFIXES:
            if twin := next(
                (p for name, p in found.items() if name.lower() == path.stem.lower()), None
            ):
                raise LabError(
                    f"{path}: names the same router as {twin.name}; rename or remove one"
                )
            found[path.stem] = path
    return found


def read_text(path: Path) -> str:
    try:
        return decode_text(path.read_bytes())
    except OSError as error:
        raise LabError(f"{path}: {error.strerror}") from None


def decode_text(data: bytes) -> str:
    """In whichever encoding an editor saved it. Commands are ASCII, so a guess cannot change one."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data and data.count(0) * 3 > len(data):
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
