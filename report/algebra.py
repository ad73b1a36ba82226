"""Results as source for computer algebra systems: SymPy, Mathematica and PARI/GP."""

from dataclasses import replace

from .captions import notes, title
from .expressions import MATHEMATICA, PARI, SYMPY, Dialect, Family, Sum
from .results import FormulaResult, Result

_WIDTH = 90


def _prepared(result: Result) -> tuple[list[str], list[Family]]:
    if isinstance(result, FormulaResult) and isinstance(result.problem["edges"], str):
        # A letter such as E or I is a constant in these systems.
        result = replace(result, problem={"edges": "e"})
    return [title(result), *notes(result)], result.families()


def _wrapped(dialect: Dialect, member: Sum, indent: str) -> str:
    return ("\n" + indent).join(dialect.lines(member, _WIDTH))


def sympy_source(result: Result) -> str:
    captions, families = _prepared(result)
    lines = [f"# {caption}" for caption in captions]
    lines += ["from sympy import Rational, S, binomial, symbols", ""]
    for variable in sorted({name for family in families for name in family.variables}):
        lines.append(f'{variable} = symbols("{variable}")')
    for family in families:
        if None in family.members:
            lines.append(
                f"{family.name} = S(\n    {_wrapped(SYMPY, family.members[None], '    ')}\n)"
            )
            continue
        lines.append(f"{family.name} = {{")
        lines += [f"    {n}: S({_wrapped(SYMPY, m, ' ' * 8)})," for n, m in family.members.items()]
        lines.append("}")
    return "\n".join(lines) + "\n"


def mathematica_source(result: Result) -> str:
    captions, families = _prepared(result)
    lines = [f"(* {caption} *)" for caption in captions]
    for family in families:
        for index, member in family.members.items():
            left = family.name + ("" if index is None else f"[{index}]")
            # The brackets keep a line break from ending the statement.
            lines.append(f"{left} = ({_wrapped(MATHEMATICA, member, '    ')});")
    return "\n".join(lines) + "\n"


def pari_source(result: Result) -> str:
    """gp has no symbolic exponents, so each quantity is a function of its index and of d."""
    captions, families = _prepared(result)
    lines = [f"\\\\ {caption}" for caption in captions]
    if any("sigma" in family.variables for family in families):
        lines.append("\\\\ s stands for sigma.")
    for family in families:
        names = [PARI.name(variable) for variable in family.variables]
        arguments = ["n"] * (None not in family.members) + [f"{x} = '{x}" for x in names]
        lines.append(f"{family.name}({', '.join(arguments)}) =\n{{")
        for index, member in family.members.items():
            body = _wrapped(PARI, member, "    ")
            lines.append(f"  {body}" if index is None else f"  if(n == {index}, return({body}));")
        if None not in family.members:
            lines.append('  error("this file does not have index ", n)')
        lines.append("};")
    return "\n".join(lines) + "\n"
