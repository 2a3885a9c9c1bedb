"""Models strong scaling on a cluster from the CSV of ddforce-scaling. It measures nothing.

A run on r ranks with n segments each stands for one of the modelled network on P = N / n ranks:

    time = T1 * (busiest rank's work / work on one rank) * r / P / threads + repeated
         + latency * messages * log2(P) / log2(r) + (bytes + 2 kB * P) / a rank's bandwidth

T1 is the one-rank work of the largest run, in proportion to the segments. Every message is
taken to be part of a collective, and no communication to overlap with work.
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


def read_runs(path: pathlib.Path, network: str, method: str) -> list[Run]:
    """Several outputs may follow each other in the file, each with its headings."""
    return [
        Run(
            int(row["segments"]),
            int(row["ranks"]),
            float(row["work_ms"]) / 1e3,
            float(row["sent_kB"]) * 1e3,
            float(row["messages"]),
        )
        for row in csv.DictReader(path.read_text().splitlines())
        if (row["network"], row["method"]) == (network, method)
    ]


def model(runs: list[Run], options: argparse.Namespace) -> dict[int, tuple[float, float]]:
    """For each number of cores, the seconds of computing and of communicating."""
    alone = {run.segments: run for run in runs if run.ranks == 1}
    shared = [run for run in runs if run.ranks > 1]
    if not shared or any(run.segments not in alone for run in shared):
        raise ValueError("expected each size of network both on one rank and on several")
    serial = alone[max(alone)].work_seconds * options.segments / max(alone)
    bandwidth = options.bandwidth * options.threads / options.node_cores
    times = {}
    for run in shared:
        ranks = round(options.segments * run.ranks / run.segments)
        share = run.work_seconds / alone[run.segments].work_seconds * run.ranks / ranks
        times[ranks * options.threads] = (
            serial * share / options.threads + options.repeated,
            options.latency * run.messages * math.log2(ranks) / math.log2(run.ranks)
            + (run.sent_bytes + BYTES_FOR_EACH_RANK * ranks) / bandwidth,
        )
    times.setdefault(options.node_cores, (serial / options.node_cores + options.repeated, 0.0))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("counts", type=pathlib.Path, help="from ddforce-scaling --csv")
    for name, default, meaning in (
        ("network", "lines", "which rows to use"),
        ("method", "spherical", "a tree method"),
        ("segments", 460_000, "of the modelled network"),
        ("threads", 1, "of a rank"),
        ("node-cores", 16, "the speed-up is over one node"),
        ("latency", 2e-6, "seconds"),
        ("bandwidth", 12.5e9, "of a node, in bytes a second"),
        ("repeated", 3e-3, "seconds of work that every rank repeats"),
    ):
        parser.add_argument(
            f"--{name}", type=type(default), default=default, help=f"{meaning} ({default})"
        )
    options = parser.parse_args()
    try:
        times = model(read_runs(options.counts, options.network, options.method), options)
    except KeyError as column:
        parser.error(f"{options.counts} has no column {column}")
    except (OSError, ValueError, ZeroDivisionError) as error:
        parser.error(str(error))
    print("# A model, not a measurement\ncores  compute_ms  communicate_ms  speed_up")
    for cores, (compute, communicate) in sorted(times.items()):
        gain = sum(times[options.node_cores]) / (compute + communicate)
        print(f"{cores:5}  {compute * 1e3:10.1f}  {communicate * 1e3:14.1f}  {gain:8.1f}")


if __name__ == "__main__":
    main()
