"""Translates the PTX that NVRTC emits into C++, an instruction a line. An unknown one is an error.

Every register is a 64-bit word. An instruction reads its operands at its own type, and leaves its
result extended by that type's sign.
"""

import ctypes
import re
import sysconfig
from functools import cache
from pathlib import Path

BINARY = {"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^"}
RELATIONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
SPECIAL = {"%tid.x": "threadIdx.x", "%ctaid.x": "blockIdx.x", "%ntid.x": "blockDim.x"}


@cache
def nvrtc():
    for library in sorted(Path(sysconfig.get_path("purelib")).glob("nvidia/*/lib/libnvrtc*.so.*")):
        if ".alt." not in library.name:
            ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
    from cupy_backends.cuda.libs import nvrtc

    return nvrtc


def ptx_of(source, options):
    program = nvrtc().createProgram(source, "kernels.cu", [], [])
    nvrtc().compileProgram(program, [*options, "-arch=compute_75"])
    text = nvrtc().getPTX(program)
    return text if isinstance(text, str) else text.decode()


def _type(name):
    return "bool" if name == "pred" else f"{'' if name[0] == 's' else 'u'}int{name[1:]}_t"


def _word(operand):
    if operand.startswith("!"):
        return f"!{_word(operand[1:])}"
    return SPECIAL.get(operand) or f"(uint64_t){operand.lstrip('%')}" + "ull" * operand[
        -1
    ].isdigit() * (operand[0] in "-0123456789")


def _address(operand):
    base, _, offset = operand.strip("[]").partition("+")
    return f"({_word(base)} + {offset or 0})"


def _value(name, flags, kind, operands):
    """Of an instruction that writes one register."""
    words = list(map(_word, operands))
    a, b, c = [*(f"({kind}){word}" for word in words), None, None][:3]
    wide = "unsigned __int128" if kind[0] == "u" else "__int128"
    bits = f"8 * sizeof({kind})"
    match name, flags[:-1]:
        case ("mov", []) | ("cvta", _):
            return a
        case "cvt", [target]:
            return f"({_type(target)}){a}"
        case "setp", [relation]:
            return f"{a} {RELATIONS[relation]} {b}"
        case "selp", []:
            return f"{words[2]} ? {a} : {b}"
        case (("mul" | "mad"), ["wide"]):
            return f"({wide}){a} * {b} + {words[2] if name == 'mad' else 0}"
        case (("mul" | "mad"), ["lo"]):
            return f"({kind})({words[0]} * {words[1]} + {c or 0})"
        case "mul", ["hi"]:
            return f"({kind})(({wide}){a} * {b} >> {bits})"
        case (("shl" | "shr"), []):
            shift = f"std::min<uint32_t>({words[1]}, {bits})"
            return f"({kind})(({wide}){a} {'<<' if name == 'shl' else '>>'} {shift})"
        case (("min" | "max"), []):
            return f"std::{name}({a}, {b})"
        case "not", []:
            return f"!{a}" if kind == "bool" else f"({kind})~{a}"
        case "neg", []:
            return f"({kind})-{words[0]}"
        case _, []:
            return f"({kind})((uint64_t){a} {BINARY[name]} (uint64_t){b})"
    raise NotImplementedError(name, flags)


def _statement(line):
    if guarded := re.fullmatch(r"@(\S+) (.*)", line):
        return f"if ({_word(guarded[1])}) {{ {_statement(guarded[2])} }}"
    if registers := re.fullmatch(r"\.reg \S+ %(\w+)(?:<(\d+)>)?", line):
        numbers = range(int(registers[2])) if registers[2] else [""]
        return f"uint64_t {', '.join(f'{registers[1]}{n}' for n in numbers)};"
    if local := re.fullmatch(r"\.local \.align (\d+) \.b8 (\w+)\[(\d+)\]", line):
        array = f"alignas({local[1]}) char {local[2]}[{local[3]}];"
        return f"{array} memset({local[2]}, 0x5a, {local[3]});"
    opcode, _, rest = line.partition(" ")
    (name, *flags), operands = opcode.split("."), re.findall(r"[^\s,{}]+", rest)
    if opcode == ".pragma":
        return ""
    if name in ("bra", "ret"):
        return f"goto {operands[0][1:]};" if operands else "return;"
    kind = _type(flags[-1])
    if opcode.startswith("ld.param"):
        return f"{operands[0][1:]} = *({kind}*)args[{operands[1].split('_')[-1][:-1]}];"
    if name == "ld":
        at = f"(({kind}*){_address(operands[-1])})"
        loads = (f"{x[1:]} = at[{i}];" for i, x in enumerate(operands[:-1]))
        return f"{{ auto at = {at}; {' '.join(loads)} }}"
    if name == "st":
        at = f"(({kind}*){_address(operands[0])})"
        return " ".join(f"{at}[{i}] = {_word(x)};" for i, x in enumerate(operands[1:]))
    if opcode == "atom.global.add.u64":
        target = f"(unsigned long long*){_address(operands[1])}"
        return f"{operands[0][1:]} = atomicAdd({target}, {_word(operands[2])});"
    assert "{" not in rest, line
    return f"{operands[0][1:]} = {_value(name, flags, kind, operands[1:])};"


def translated(ptx):
    """Each kernel becomes void NAME(void** args), where an argument is a pointer to its value."""
    functions = []
    for name, body in re.findall(r"\.entry (\w+)\(.*?\)\s*\{(.*?)\n\}", ptx, re.DOTALL):
        lines = filter(None, (" ".join(line.split()) for line in body.splitlines()))
        statements = (f"{x[1:]};" if x.endswith(":") else _statement(x[:-1]) for x in lines)
        functions.append(f"void {name}(void** args) {{\n" + "\n".join(statements) + "\n}\n")
    return "".join(functions)
