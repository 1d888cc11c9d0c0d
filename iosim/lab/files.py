"""Finding, reading and writing a lab's files."""

import codecs
import os
import re
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from iosim.errors import LabError

MANIFESTS = ("lab.yaml", "lab.yml")
LESSON = "README.md"
LARGEST_FILE = 32 * 2**20
MOST_ROUTERS = 20_000
_CONFIG_SUFFIXES = re.compile(
    r"(\.(cfg|conf|config|txt|text|ios|cisco|log|cap|partial|bak|backup|run|startup|cli))+$", re.I
)
_OTHER_SUFFIXES = re.compile(
    r"\.(md|rst|html?|xml|json|ya?ml|toml|ini|csv|py|sh|bat|ps1|j2|svg|png|jpe?g|gif|pdf|docx?|xlsx?|pptx?|rtf|zip|t?gz|tar"
    r"|pkt|pka|gns3|unl|pcap|pcapng|drawio|vpc|db|swp|iosim)$",
    re.I,
)
_NOT_CONFIGS = re.compile(
    r"read_?me.*|licen[cs]e|copying|sources?|makefile|dockerfile|notes|requirements", re.I
)
_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class LabFiles:
    """All that a lab is made from, read once: a rewind must not depend on the disk."""

    folder: Path
    configs: dict[Path, str]  # in order
    saved: dict[Path, str] = field(default_factory=dict)  # in nvram/
    manifest: tuple[Path, str] | None = None
    bundled: bool = False
    whole_folder: bool = True
    lesson: str = ""
    pod: str = ""  # the folder under nvram/ that is this copy's own

    def for_pod(self, number: int) -> "LabFiles":
        pod = f"pod{number}"
        own = {} if self.bundled else _saved_in(self.folder / "nvram" / pod)
        shared = {
            path: text
            for path, text in self.saved.items()
            if path.name not in {each.name for each in own}
        }
        return replace(self, saved=shared | own, pod=pod)


def bundled_labs() -> dict[str, Path]:
    """In the package once it is installed, and beside it in a checkout."""
    root = next(p for p in (_PACKAGE / "bundled_labs", _PACKAGE.parent / "labs") if p.is_dir())
    return {path.name: path for path in sorted(root.iterdir()) if (path / MANIFESTS[0]).is_file()}


def natural_order(name: str) -> list[tuple[int, str]]:
    """R2 before R10."""
    return [
        (int(n), "") if n else (-1, s.lower()) for n, s in re.findall(r"([0-9]+)|([^0-9]+)", name)
    ]


def router_name(path: Path) -> str:
    return "".join(filter(str.isprintable, _CONFIG_SUFFIXES.sub("", path.name))) or "Router"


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
        folder = path if path.is_dir() else path.parent
        saved = {} if bundled else _saved_in(folder / "nvram")
        if path.is_file() and path.name not in MANIFESTS:
            if re.search(r"\.(gns3|unl|ya?ml)$", path.name):
                raise LabError(
                    f"{lab}: not a config; if it is a project, `iosim import {lab} FOLDER` makes a lab of it"
                )
            return LabFiles(folder, _read_all([path]), saved, whole_folder=False)
        found = next((folder / name for name in MANIFESTS if (folder / name).is_file()), None)
        lesson = read_text(folder / LESSON) if (folder / LESSON).is_file() else ""
        configs = _configs_in(folder / "configs") or _configs_in(folder)
    except OSError as error:
        raise LabError(f"{error.filename or lab}: {error.strerror}") from None
    if not configs and not saved:
        raise LabError(f"{lab}: no config files in this folder or in its configs/")
    return LabFiles(
        folder, configs, saved, (found, read_text(found)) if found else None, bundled, lesson=lesson
    )


def _saved_in(folder: Path) -> dict[Path, str]:
    return _read_all(sorted(folder.glob("[!.]*.cfg"), key=_in_order))


def _in_order(path: Path) -> tuple[list[tuple[int, str]], Path]:
    return natural_order(router_name(path)), path


def _configs_in(folder: Path) -> dict[Path, str]:
    paths = [
        path
        for path in (folder.iterdir() if folder.is_dir() else ())
        if not (
            path.name.startswith((".", "~"))
            or path.name.endswith("~")
            or _OTHER_SUFFIXES.search(path.name)
        )
        if path.is_file() and not _NOT_CONFIGS.fullmatch(router_name(path))
    ]
    if len(paths) > MOST_ROUTERS:
        raise LabError(
            f"{folder}: {len(paths)} files; a lab may have {MOST_ROUTERS} routers at most"
        )
    # A file with an extension of no known kind is a config only if it is text of a sensible size.
    unsure = {path for path in paths if not _CONFIG_SUFFIXES.search(path.name)}
    texts = _read_all(
        sorted(
            (p for p in paths if p not in unsure or 0 < p.stat().st_size <= LARGEST_FILE),
            key=_in_order,
        )
    )
    return {path: text for path, text in texts.items() if path not in unsure or "\0" not in text}


def _read_all(paths: list[Path]) -> dict[Path, str]:
    return {path: read_text(path) for path in paths}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(min(LARGEST_FILE, os.fstat(file.fileno()).st_size or LARGEST_FILE) + 1)
    except OSError as error:
        raise LabError(f"{path}: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise LabError(f"{path}: larger than the limit of {LARGEST_FILE >> 20} MiB")
    return data


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path))


def decode_text(data: bytes) -> str:
    """In whichever encoding an editor saved it. Commands are ASCII, so a guess cannot change one."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data and data.count(0) * 3 > len(data):
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def write_text(path: Path, text: str) -> None:
    """Written aside and then renamed, so that a kill or a full disk leaves the old file whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise LabError(f"cannot write {path}: {error.strerror}") from None


def write_lab(folder: Path, files: dict[str, str]) -> None:
    """Into a folder that is new or empty, so that nobody's files are overwritten. All or nothing."""
    draft = folder.absolute().with_name(f".{folder.absolute().name}.{os.getpid()}")
    try:
        if folder.exists() and any(folder.iterdir()):
            raise LabError(f"{folder}: the folder is not empty; choose a new one")
        try:
            for name, text in files.items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_text(text, encoding="utf-8", errors="replace", newline="\n")
            if not folder.exists():
                draft.rename(folder)
            for path in sorted(draft.iterdir()) if draft.exists() else ():
                path.rename(folder / path.name)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise LabError(f"cannot write {folder}: {error.strerror}") from None


def safe_name(name: str) -> str:
    """For a file: a name from a config or a project must never lead out of the lab's folder."""
    return re.sub(r"[^\w.-]", "_", name).lstrip(".")[:100] or "Router"
