"""Follows the tutorial in the current folder, as a reader would: follow_tutorial.py PAGE.

Its `sh` and `python` blocks run in turn. A `text` block is what the block before it prints, and
every picture on the page must have been drawn. It needs only what the tutorial does.
"""

import contextlib
import io
import math
import os
import re
import subprocess
import sys
from pathlib import Path

NUMBER = r"(-?\d+\.\d+(?:e[-+]\d+)?)"


def agree(printed, shown):
    """The same words and integers, and the same reals to about the digits that the page shows."""
    ours, theirs = (re.split(NUMBER, " ".join(text.split())) for text in (printed, shown))
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(a), float(b), rel_tol=0.01)
        for a, b in zip(ours[1::2], theirs[1::2], strict=True)
    )


def follow(page):
    names, printed, compared = {}, "", 0
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page, re.S):
        if language == "sh":
            printed = subprocess.check_output(["sh", "-ec", code], text=True)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(code, names)
            printed = output.getvalue()
        else:
            assert agree(printed, code), f"the page shows\n{code}but its code prints\n{printed}"
            compared += 1
    pictures = re.findall(r"\(images/tutorial/(.*?)\)", page)
    assert compared and pictures, "the page shows no results"
    for name in pictures:
        assert Path(name).read_bytes().startswith(b"\x89PNG"), name
    print(f"the tutorial gave its {compared} results and {len(pictures)} pictures")


if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "agg"
    follow(Path(sys.argv[1]).read_text(encoding="utf-8"))
