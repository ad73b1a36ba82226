"""The one place that decodes users' files and writes results."""

import codecs
import contextlib
import hashlib
import json
import os
import stat
from pathlib import Path
from typing import Any

from ..errors import InputError, RunError

FilePath = str | os.PathLike[str]
Json = dict[str, Any]

MAX_FILE_BYTES = 64 * 2**20

# UTF-32's little-endian mark begins with UTF-16's, so it must be tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: FilePath) -> str:
    """A file's text, in any Unicode encoding, with every line ending as a newline."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        line = data.count(b"\n") + 1
        raise InputError(f"{path}, line {line}: the file is past the limit of 64 MiB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) * 8 > len(data[:200]):
        # UTF-16 with no mark: most characters are ASCII, and show which byte is the high one.
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: byte 0x{data[error.start]:02x} is not {encoding.upper()} text, "
            "and code pages disagree on its meaning; save the file as UTF-8"
        ) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: a NUL byte, so this is not a text file")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def parse_json(text: str, path: FilePath) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> Json:
        merged = dict(pairs)
        if len(merged) < len(pairs):
            names = [name for name, _ in pairs]
            repeated = next(name for name in names if names.count(name) > 1)
            raise InputError(f"{path}: the key {repeated!r} is given twice")
        return merged

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not JSON, or cut short ({error.msg})"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: the JSON is nested too deeply, or a number is too long"
        ) from None


def read_document(path: FilePath, newest_format: int) -> Json:
    """A JSON file that percoseries wrote, in a format that this version reads."""
    data = parse_json(read_text(path), path)
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(f"{path} is not a percoseries file")
    if data["format"] > newest_format:
        raise InputError(
            f"{path} has format {data['format']}, from a newer percoseries; "
            f"this one reads format {newest_format}"
        )
    if not isinstance(data.get("kind"), str):
        raise InputError(f"{path} is not a percoseries file")
    return data


def canonical_json(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


def checksum(value: object) -> str:
    """A digest that depends on a JSON value, and not on how it was laid out."""
    return "sha256:" + hashlib.sha256(canonical_json(value).encode()).hexdigest()


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _draft_for(path: Path) -> Path:
    return path.with_name(f".percoseries-{os.urandom(6).hex()}.tmp")


def check_writable(path: FilePath) -> None:
    """Fail now, rather than after a long run, if `path` cannot be written."""
    try:
        target = Path(path)
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise InputError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: Permission denied")
        if not _is_stream(target):
            draft = _draft_for(Path(os.path.realpath(target)))
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_atomically(path: FilePath, data: bytes) -> None:
    """Replace the file whole, or leave it as it was. Pipes and devices are written in place."""
    target = Path(os.path.realpath(path))
    draft = _draft_for(target)
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
