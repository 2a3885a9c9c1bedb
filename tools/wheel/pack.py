#!/usr/bin/env python3
"""Packs a finished build as a wheel that carries its libraries; `tools/dev wheel` runs this.

pip makes a wheel of the build's binaries. auditwheel then goes through all of them, the plugins
too, copies in each shared library that the manylinux standard does not promise, and names the
oldest system that the result runs on. Last, the licences of the libraries are added, from the
Debian packages that they came in.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]

# What is compiled in from headers or static archives, and so cannot be seen by auditwheel.
COMPILED_IN = [
    "libeigen3-dev",
    "libfftw3-dev",
    "libfmt-dev",
    "libhwy-dev",
    "libspdlog-dev",
    "libxxhash-dev",
    "nlohmann-json3-dev",
]

NOTICE = """\
This wheel holds code from the libraries below. Each has its copyright file here, and the licences
that those files cite from /usr/share/common-licenses are in common-licenses/.

They are the unchanged builds of {system}, where
`apt-get source NAME=VERSION` fetches their source:

{sources}
"""


class Failure(Exception):
    """A step failed; the message says which and why."""


def run(*command: str | Path) -> str:
    # auditwheel looks for patchelf on the PATH, and pip puts it beside this Python.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(
        command, text=True, capture_output=True, env=os.environ | {"PATH": path}
    )
    if result.returncode != 0:
        raise Failure(f"{' '.join(map(str, command))} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def produce(folder: Path, *module_and_arguments: str | Path) -> Path:
    """Runs a Python tool whose last argument is a folder, and returns what it leaves there."""
    folder.mkdir()
    run(sys.executable, "-m", *module_and_arguments, folder)
    (product,) = folder.iterdir()
    return product


def plain_wheel(build: Path, folder: Path) -> Path:
    settings = [
        "cmake.source-dir=tools/wheel",
        f"cmake.define.DDFORCE_BUILD={build}",
        "build.targets=all",
    ]
    options = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    options += [f"--config-settings={setting}" for setting in settings]
    return produce(folder, "pip", "wheel", SOURCE, *options, "--wheel-dir")


def package_of(copy: Path) -> str:
    """The package of a library that auditwheel has copied, with a hash added to its name."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name)
    return run("dpkg-query", "--search", f"*/lib/*-linux-gnu/{name}").partition(":")[0]


def add_licences(tree: Path) -> None:
    packages = {*COMPILED_IN, *map(package_of, (tree / "ddforce.libs").iterdir())}
    (metadata,) = tree.glob("*.dist-info")
    folder = metadata / "licenses"
    (folder / "common-licenses").mkdir(parents=True)
    sources = set()
    for package in packages:
        fields = "--showformat=${source:Package}=${source:Version}\n"
        source = run("dpkg-query", "--show", fields, package).split()[0]
        sources.add(source)
        terms = Path("/usr/share/doc", package, "copyright").read_bytes()
        (folder / f"{source.partition('=')[0]}.copyright").write_bytes(terms)
        for cited in re.findall(rb"/usr/share/common-licenses/[\w.-]*\w", terms):
            shutil.copy(cited.decode(), folder / "common-licenses")
    system = run("sh", "-c", '. /etc/os-release && echo "$PRETTY_NAME"').strip()
    notice = NOTICE.format(system=system, sources="\n".join(sorted(sources)))
    (folder / "README").write_text(notice)


def add_entry_point(tree: Path) -> None:
    """Unlike a plain script, an entry point also works where Python's path has spaces."""
    (metadata,) = tree.glob("*.dist-info")
    entry = "[console_scripts]\nddforce = _ddforce_command:main\n"
    (metadata / "entry_points.txt").write_text(entry)


def pack(build: Path, output: Path) -> Path:
    with tempfile.TemporaryDirectory(prefix="ddforce-wheel-") as scratch:
        work = Path(scratch)
        plain = plain_wheel(build.resolve(), work / "plain")
        repaired = produce(work / "repaired", "auditwheel", "repair", plain, "--wheel-dir")
        tree = produce(work / "tree", "wheel", "unpack", repaired, "--dest")
        add_licences(tree)
        add_entry_point(tree)
        wheel = produce(work / "packed", "wheel", "pack", tree, "--dest-dir")
        output.mkdir(parents=True, exist_ok=True)
        for earlier in output.glob("ddforce-*.whl"):
            earlier.unlink()
        return Path(shutil.move(wheel, output / wheel.name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of a finished CMake build")
    parser.add_argument("output", type=Path, help="a folder; the wheel replaces earlier ones there")
    arguments = parser.parse_args()
    try:
        print(pack(arguments.build, arguments.output))
    except (Failure, OSError) as error:
        sys.exit(f"pack.py: {error}")


if __name__ == "__main__":
    main()
