#!/usr/bin/env python3
"""Reproduces the comparison of four fast multipole methods by Chen, Aubry, Oppelstrup, Arsenlis and
Darve, on one core. Writes a CSV file and plots for each experiment."""

import argparse
import csv
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

import plots
from experiments import Row, Study
from runner import Refusal, Runner

EXPERIMENTS = {
    "convergence": (Study.convergence, plots.plot_convergence),
    "efficiency": (Study.efficiency, plots.plot_efficiency),
    "scaling": (Study.scaling, plots.plot_scaling),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--ddforce", type=Path, default="build/bin/ddforce", help="default: %(default)s")
    add("--output", type=Path, default="build/study", help="a folder; default: %(default)s")
    add("--only", choices=EXPERIMENTS, action="append", help="run only this experiment")
    add("--plot-only", action="store_true", help="draw the CSV files that are in the folder")
    add(
        "--patience",
        type=float,
        default=1.5,
        help="end a curve once a point takes more CPU seconds than this; default: %(default)s",
    )
    arguments = parser.parse_args()
    if not arguments.plot_only and not arguments.ddforce.is_file():
        parser.error(f"expected the ddforce command at {arguments.ddforce}: name it with --ddforce")
    return arguments


def write_table(rows: Iterable[Row], path: Path) -> None:
    """Shows each row as it comes, and replaces the file only once it has them all."""
    table = []
    for row in rows:
        table.append({k: f"{v:.3g}" if isinstance(v, float) else v for k, v in row.items()})
        print(*(f"{key}={value}" for key, value in table[-1].items()), file=sys.stderr)
    if not table:
        raise RuntimeError(f"expected rows for {path.name}, but every run was refused")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(table)


def reproduce(arguments: argparse.Namespace, scratch: Path) -> None:
    study = Study(Runner(arguments.ddforce.resolve(), scratch), arguments.patience)
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name in arguments.only or EXPERIMENTS:
        measure, plot = EXPERIMENTS[name]
        path = arguments.output / f"{name}.csv"
        if not arguments.plot_only:
            write_table(measure(study), path)
        plot(plots.read(path), arguments.output)
    print(f"wrote {arguments.output} in {Runner.cpu_seconds():.0f} CPU seconds", file=sys.stderr)


def main() -> None:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            reproduce(arguments, Path(scratch))
    except (OSError, Refusal, RuntimeError) as failure:
        sys.exit(f"reproduce.py: {failure}")


if __name__ == "__main__":
    main()
