#!/usr/bin/env python3
"""What pip puts on the PATH as `ddforce`. It gives way to the program inside the package."""

import importlib.util
import os
import signal
import sys


def main() -> None:
    # The package is found but not imported, which spares the command the time to load NumPy.
    package = importlib.util.find_spec("ddforce")
    if package is None or package.origin is None:
        sys.exit(f"ddforce: {sys.executable} cannot find the package ddforce")
    program = os.path.join(os.path.dirname(package.origin), "bin", "ddforce")

    # Python ignores these signals, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(program, [program, *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"ddforce: cannot run {program}: {error.strerror}")


if __name__ == "__main__":
    main()
