"""Models scaling on a cluster from the CSV of ddforce-scaling. It measures nothing.

A run on r ranks with n segments each stands for any run with n segments on each of P ranks:

    time = n * w * (busiest rank's work / an r-th of the work on one rank) / threads + repeated
         + latency * messages(P) + (bytes + 2 kB * P) / a rank's bandwidth

w is the work of a segment on one rank, in the largest run. Messages grow as log2(P), like those of
a collective. Under ewald each rank also sends two to every other, for the transform across planes.
No communication is taken to overlap with work.
"""

import argparse
import csv
import math
import pathlib
from dataclasses import dataclass

# What a rank handles for each other one: 8 boxes of 56 bytes around its targets, 8 trial keys in
# some 20 rounds of partitioning, and some 30 counts.
BYTES_FOR_EACH_RANK = 2000


@dataclass(frozen=True)
class Run:
    segments: int
    ranks: int
    work_seconds: float
    sent_bytes: float
    messages: float
    is_mesh: bool


def read_runs(path: pathlib.Path, network: str, method: str) -> list[Run]:
    """Several outputs may follow each other in the file, each with its headings."""
    return [
        Run(
            int(row["segments"]),
            int(row["ranks"]),
            float(row["work_ms"]) / 1e3,
            float(row["sent_kB"]) * 1e3,
            float(row["messages"]),
            row["chosen"] == "ewald",
        )
        for row in csv.DictReader(path.read_text().splitlines())
        if (row["network"], row["method"]) == (network, method)
    ]


class Model:
    """Gives the seconds of computing and of communicating, for each number of cores."""

    def __init__(self, runs: list[Run], options: argparse.Namespace) -> None:
        self.options = options
        self.alone = {run.segments: run.work_seconds for run in runs if run.ranks == 1}
        self.shared = [run for run in runs if run.ranks > 1]
        if not self.shared or any(run.segments not in self.alone for run in self.shared):
            raise ValueError("expected each size of network both on one rank and on several")
        self.segment_seconds = self.alone[max(self.alone)] / max(self.alone)

    def scaled(self, run: Run, ranks: int) -> tuple[float, float]:
        options = self.options
        work = self.segment_seconds * run.segments * run.work_seconds / self.alone[run.segments]
        to_each = 2 if run.is_mesh else 0
        collective = max(run.messages - to_each * run.ranks, 0) / math.log2(run.ranks)
        messages = collective * math.log2(ranks) + to_each * ranks
        bandwidth = options.bandwidth * options.threads / options.node_cores
        return (
            work / options.threads + options.repeated,
            options.latency * messages + (run.sent_bytes + BYTES_FOR_EACH_RANK * ranks) / bandwidth,
        )

    def strong(self) -> dict[int, tuple[float, float]]:
        options = self.options
        serial = self.segment_seconds * options.segments
        times = {options.node_cores: (serial / options.node_cores + options.repeated, 0.0)}
        for run in self.shared:
            ranks = round(options.segments * run.ranks / run.segments)
            if options.node_cores <= ranks * options.threads <= options.most_cores:
                times[ranks * options.threads] = self.scaled(run, ranks)
        return times

    def weak(self) -> dict[int, tuple[float, float]]:
        """Each core has as many segments as in the strong model on 128."""
        options = self.options
        each = options.segments / 128 * options.threads
        run = min(self.shared, key=lambda run: abs(math.log(run.segments / run.ranks / each)))
        cores = (options.node_cores * 4**step for step in range(16))
        return {
            count: self.scaled(run, count // options.threads)
            for count in cores
            if count <= options.most_cores
        }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("counts", type=pathlib.Path, help="from ddforce-scaling --csv")
    for name, default, meaning in (
        ("network", "lines", "which rows to use"),
        ("method", "auto", "which rows to use"),
        ("segments", 460_000, "of the modelled network"),
        ("threads", 1, "of a rank"),
        ("node-cores", 16, "the speed-up is over one node"),
        ("most-cores", 4096, "where the tables end"),
        ("latency", 2e-6, "seconds"),
        ("bandwidth", 12.5e9, "of a node, in bytes a second"),
        ("repeated", 3e-3, "seconds of work that every rank repeats"),
    ):
        parser.add_argument(
            f"--{name}", type=type(default), default=default, help=f"{meaning} ({default})"
        )
    options = parser.parse_args()
    try:
        model = Model(read_runs(options.counts, options.network, options.method), options)
        tables = {"strong": model.strong(), "weak": model.weak()}
    except KeyError as column:
        parser.error(f"{options.counts} has no column {column}")
    except (OSError, ValueError, ZeroDivisionError) as error:
        parser.error(str(error))
    print("# A model, not a measurement. A gain is one node's time over the row's.")
    print("scaling  cores  compute_ms  communicate_ms   gain")
    for kind, times in tables.items():
        for cores, (compute, send) in sorted(times.items()):
            gain = sum(times[options.node_cores]) / (compute + send)
            print(f"{kind:7}  {cores:5}  {compute * 1e3:10.1f}  {send * 1e3:14.1f}  {gain:5.2f}")


if __name__ == "__main__":
    main()
