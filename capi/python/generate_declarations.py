"""Writes the Python and Fortran declarations of ddforce.h, or with --check compares them."""

import argparse
import re
import sys
from dataclasses import dataclass
from pathlib import Path

CAPI = Path(__file__).resolve().parents[1]
NOTICE = "Written from ddforce.h by capi/python/generate_declarations.py. Do not edit."

# A C type: its ctypes equivalent, and its Fortran type and attributes as an argument.
TYPES = {
    "void": ("None", ""),
    "ddf_status": ("c_int32", "integer(c_int32_t), value"),
    "int32_t": ("c_int32", "integer(c_int32_t), value"),
    "int64_t": ("c_int64", "integer(c_int64_t), value"),
    "double": ("c_double", "real(c_double), value"),
    "void*": ("c_void_p", "type(c_ptr), value"),
    "ddf_context*": ("c_void_p", "type(c_ptr), value"),
    "const ddf_context*": ("c_void_p", "type(c_ptr), value"),
    "ddf_context**": ("POINTER(c_void_p)", "type(c_ptr), intent(inout)"),
    "const char*": ("c_char_p", "character(kind=c_char), intent(in)"),
    "const char**": ("POINTER(c_char_p)", "type(c_ptr), intent(inout)"),
    "const int32_t*": ("POINTER(c_int32)", "integer(c_int32_t), intent(in)"),
    "const int64_t*": ("POINTER(c_int64)", "integer(c_int64_t), intent(in)"),
    "int64_t*": ("POINTER(c_int64)", "integer(c_int64_t), intent(inout)"),
    "ddf_status*": ("POINTER(c_int32)", "integer(c_int32_t), intent(inout)"),
    "const double*": ("POINTER(c_double)", "real(c_double), intent(in)"),
    "double*": ("POINTER(c_double)", "real(c_double), intent(inout)"),
    "ddf_log_callback": ("c_void_p", "type(c_funptr), value"),
    "ddf_cancel_callback": ("c_void_p", "type(c_funptr), value"),
    "ddf_progress_callback": ("c_void_p", "type(c_funptr), value"),
}
FORTRAN_RESULTS = {"ddf_status": "integer(c_int32_t)", "const char*": "type(c_ptr)"}
# Outputs of these names point to one number; any other pointer to numbers is an array.
SCALAR_OUTPUTS = {"value", "count", "error", "damaged", "removed", "elastic", "core"}
# Fortran 2008 can pass NULL only as an address.
MAY_BE_NULL = {"core_energies"}


@dataclass(frozen=True)
class Function:
    result: str
    name: str
    parameters: list[tuple[str, str]]  # type, name


def parse(header: str) -> tuple[dict[str, int], list[Function]]:
    text = " ".join(re.sub(r"/\*.*?\*/|^#.*?$", "", header, flags=re.S | re.M).split())
    constants = {name: int(value) for name, value in re.findall(r"(DDF_\w+) = (-?\d+)", text)}
    functions = [
        Function(result, name, re.findall(r"\s*([^,]+) (\w+)", parameters))
        for result, name, parameters in re.findall(r"DDF_API ([^;(]+) (\w+)\(([^)]*)\);", text)
    ]
    return constants, functions


def python_source(constants: dict[str, int], functions: list[Function]) -> list[str]:
    lines = [f'"""{NOTICE}"""', ""]
    lines += ["from ctypes import POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p"]
    lines += ["from typing import Any", ""]
    lines += [f"{name} = {value}" for name, value in constants.items()]
    lines += ["", "# The result's type, then those of the parameters."]
    lines += ["SIGNATURES: dict[str, tuple[Any, ...]] = {"]
    for function in functions:
        kinds = [TYPES[function.result][0], *(TYPES[kind][0] for kind, _ in function.parameters)]
        line = f'    "{function.name}": ({", ".join(kinds)}{"," * (len(kinds) == 1)}),'
        if len(line) <= 100:
            lines += [line]
        else:
            lines += [f'    "{function.name}": (', *(f"        {k}," for k in kinds), "    ),"]
    return [*lines, "}"]


def fortran_interface(function: Function) -> list[str]:
    name = function.name.replace("ddf_", "c_", 1)
    unit = "subroutine" if function.result == "void" else "function"
    arguments = ", ".join(argument for _, argument in function.parameters)
    lines = [f"  {unit} {name}({arguments}) &", f"      bind(c, name='{function.name}')"]
    lines += ["    import"]
    for kind, argument in function.parameters:
        declaration = TYPES["void*" if argument in MAY_BE_NULL else kind][1]
        is_array = declaration.endswith("(in)") or (
            kind in ("double*", "int64_t*", "ddf_status*") and argument not in SCALAR_OUTPUTS
        )
        lines += [f"    {declaration} :: {argument}{'(*)' * is_array}"]
    if unit == "function":
        lines += [f"    {FORTRAN_RESULTS[function.result]} :: {name}"]
    return [*lines, f"  end {unit}"]


def fortran_source(constants: dict[str, int], functions: list[Function]) -> list[str]:
    lines = [f"! {NOTICE}", ""]
    lines += [f"integer, parameter, public :: {name} = {v}" for name, v in constants.items()]
    lines += ["", "interface"]
    lines += [line for function in functions for line in fortran_interface(function)]
    return [*lines, "end interface"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if a file is out of date")
    check = parser.parse_args().check
    declarations = parse((CAPI / "include/ddforce.h").read_text())
    for path, source in (
        (CAPI / "python/ddforce/_declarations.py", python_source),
        (CAPI / "fortran/ddforce_declarations.inc", fortran_source),
    ):
        text = "\n".join(source(*declarations)) + "\n"
        if not check:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path} does not match ddforce.h: run {__file__}")


if __name__ == "__main__":
    main()
