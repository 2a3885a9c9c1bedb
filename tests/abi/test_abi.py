"""Today's binaries and headers against the frozen headers of each release."""

import os
import re
import subprocess
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
LIBRARY = Path(os.environ["DDFORCE_LIBRARY"])


def declarations(*paths: Path) -> str:
    """The headers as one line of C, without comments or the preprocessor."""
    text = "\n".join(path.read_text() for path in paths)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.S)
    return " ".join(re.sub(r"/\*.*?\*/|^#.*?$|DDF_API", "", text, flags=re.S | re.M).split())


HOST_HEADER = HERE.parents[1] / "capi/include/ddforce.h"
CURRENT = declarations(HOST_HEADER, HERE.parents[1] / "core/include/ddforce_plugin.h")
RELEASED = {
    folder.name: declarations(folder / "ddforce.h", folder / "ddforce_plugin.h")
    for folder in HERE.glob("v*/")
    if folder.is_dir()
}
FUNCTION = r"(?<=; )([\w* ]+ (ddf_\w+)\([^)]*\);)"


def struct_checks(name: str, body: str) -> list[str]:
    """Each frozen field keeps its offset and type; only a struct with a `size` may grow."""
    checks = [f"struct old_{name} {{{body}}};"]
    grows = ">=" if " int64_t size;" in body else "=="
    checks += [f'_Static_assert(sizeof({name}) {grows} sizeof(struct old_{name}), "{name}");']
    for field in body.split(";")[:-1]:
        match = re.search(r"\(\*(\w+)\)", field) or re.search(r"(\w+)(\[\d+\])?$", field)
        assert match, field
        member = match[1]
        pointer = f"{field[: match.start(1)]}(*p){field[match.end(1) :]}"
        checks += [
            f"_Static_assert(offsetof({name}, {member}) == offsetof(struct old_{name}, {member}),"
            f' "{name}.{member}");',
            f"void check_{name}_{member}({name}* s) {{ {pointer} = &s->{member}; (void)p; }}",
        ]
    return checks


def breaks_of(headers: str, frozen: str) -> str:
    """What the compiler says against these headers, when told all that the frozen ones promised."""
    source = ["#include <stddef.h>", "#include <stdint.h>", headers]
    source += [prototype for prototype, _ in re.findall(FUNCTION, frozen)]
    source += re.findall(r"typedef [^;{]*;", frozen)
    for name, value in re.findall(r"(DDF_\w+) = (\d+)", frozen):
        relation = ">=" if name == "DDF_PLUGIN_ABI_VERSION" else "=="
        source += [f'_Static_assert({name} {relation} {value}, "{name}");']
    for name, body in re.findall(r"struct (ddf_\w+) \{([^}]*)\}", frozen):
        source += struct_checks(name, body)
    command = [os.environ["CC"], "-std=c11", "-Werror", "-fsyntax-only", "-xc", "-"]
    result = subprocess.run(command, input="\n".join(source), text=True, capture_output=True)
    return result.stderr if result.returncode != 0 else ""


def tool(name: str, *arguments: str | Path) -> str:
    return subprocess.check_output([os.environ[name], *arguments], text=True)


def exported(binary: Path) -> set[str]:
    rows = (line.split() for line in tool("NM", "-D", "--defined-only", binary).splitlines())
    return {name.split("@")[0] for _, kind, name in rows if kind != "A"}


def functions(headers: str) -> set[str]:
    return {name for _, name in re.findall(FUNCTION, headers)}


class Symbols(unittest.TestCase):
    def test_the_library_exports_its_header_and_nothing_else(self) -> None:
        self.assertEqual(exported(LIBRARY), functions(declarations(HOST_HEADER)))

    def test_no_released_function_is_gone(self) -> None:
        for frozen in RELEASED.values():
            self.assertLessEqual(functions(frozen) - {"ddf_plugin_entry"}, exported(LIBRARY))

    def test_the_library_keeps_its_soname_and_does_not_link_fftw(self) -> None:
        dynamic = tool("OBJDUMP", "-p", LIBRARY)
        self.assertRegex(dynamic, r"SONAME +libddforce\.so\.1\n")
        self.assertNotRegex(dynamic, "NEEDED +libfftw")

    def test_plugins_export_their_entry_and_do_not_link_the_library(self) -> None:
        plugins = list((LIBRARY.parent / "ddforce").glob("*.so"))
        self.assertTrue(plugins)
        for plugin in plugins:
            with self.subTest(plugin.name):
                self.assertEqual(exported(plugin), {"ddf_plugin_entry"})
                self.assertNotRegex(tool("OBJDUMP", "-p", plugin), "NEEDED +libddforce")

    def test_no_call_can_land_in_a_library_that_the_host_brought(self) -> None:
        names = "spdlog|fmt::|hwy::(?!Abort)|XXH|Eigen::|boost::"
        if os.environ["FFTW_IS_PRIVATE"] == "ON":
            names += "|fftw"
        for binary in [LIBRARY, *(LIBRARY.parent / "ddforce").glob("*.so")]:
            with self.subTest(binary.name):
                self.assertNotRegex(tool("NM", "--dynamic", "--demangle", binary), names)


class Layout(unittest.TestCase):
    def test_the_headers_keep_every_release(self) -> None:
        self.assertLessEqual({"v1", "v2"}, set(RELEASED))
        for version, frozen in RELEASED.items():
            with self.subTest(version):
                self.assertEqual(breaks_of(CURRENT, frozen), "")

    def test_a_table_may_grow_at_its_end(self) -> None:
        for frozen in RELEASED.values():
            grown = frozen.replace("} ddf_plan;", "double more; } ddf_plan;")
            self.assertEqual(breaks_of(grown, frozen), "")

    def test_the_guard_notices_a_break(self) -> None:
        for old, new in [
            ("int32_t rank; int32_t ranks;", "int32_t ranks; int32_t rank;"),
            ("} ddf_point;", "double more; } ddf_point;"),
            ("double min_gap;", "int64_t min_gap;"),
            ("double cutoff, void** split", "float cutoff, void** split"),
            ("DDF_NOT_READY = 3", "DDF_NOT_READY = 30"),
            ("int64_t samples", "int32_t samples"),
            ("int32_t level, const char* message);", "int64_t level, const char* message);"),
        ]:
            for version, frozen in RELEASED.items():
                with self.subTest(new, version=version):
                    self.assertNotEqual(breaks_of(frozen.replace(old, new, 1), frozen), "")


if __name__ == "__main__":
    unittest.main()
