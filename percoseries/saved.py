"""`load` and `export`: results that were saved."""

from .base.files import FilePath
from .errors import CheckError
from .kinds.registry import read_result
from .kinds.result import Result


def load(path: FilePath) -> Result:
    """Read a result file. One whose numbers do not match its checksum is refused."""
    result, intact = read_result(path)
    if not intact:
        raise CheckError(f"{path}: the checksum does not match, so the file was changed or damaged")
    return result


def export(path: FilePath, format: str = "text") -> str:
    """A saved result in another format."""
    return load(path).export(format)
