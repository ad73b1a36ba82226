"""What a document says of where its result came from. A file's own words pass through plain()."""

from percoseries.base.files import Json
from percoseries.report.document import plain


def cautions_of(provenance: Json, extent: str) -> list[str]:
    lines = []
    if type(dim := provenance.get("not_counted_from_dim")) is int:
        lines.append(f"Proper dimensions from {dim} on were not counted: closed forms gave them.")
    for each in provenance.get("confirmations", ()):
        line = f"Confirmed through {extent} {each['through']} by {plain(each['how'])}."
        if shared := each["shared"]:
            line += f" The two computations share {'; '.join(map(plain, shared))}."
        lines.append(line)
    if source := provenance.get("from"):
        lines.append(f"Derived from {plain(source)}; nothing was counted.")
    if source := provenance.get("built_on"):
        lines.append(f"The fixed animals were taken from {plain(source)}.")
    return lines


def remarks_of(problem: Json, provenance: Json) -> list[str]:
    lines = []
    if "edges" in problem and "graph" in problem:
        vertices, edges = (plain(problem.get(key)) for key in ("vertices", "edges"))
        lines.append(f"The graph was read with {vertices} vertices and {edges} edges.")
    if stored := provenance.get("from_store"):
        lines.append(f"From the store: {plain(stored)}.")
    if more := provenance.get("more"):
        lines.append(plain(more))
    return lines
