"""Draws the study's tables."""

import csv
import io
from pathlib import Path

from experiments import ISOTROPIC, RATIOS
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

Table = list[dict[str, str]]

STYLES = {
    "taylor": ("#e69f00", "s"),
    "spherical": ("#009e73", "o"),
    "chebyshev": ("#0072b2", "^"),
    "lagrange": ("#d55e00", "v"),
    "ewald": ("#555555", "D"),
}
LABELS = {
    "order": "order p",
    "error": "relative error",
    "seconds": "CPU seconds an evaluation",
    "segments": "segments",
    "table_bytes": "bytes of tables",
    "table_seconds": "CPU seconds to build tables",
    "far_seconds": "CPU seconds of the far field",
}
CONFIGURATIONS = {"single-loop": "single loop", "loops": "210 loops"}


def read(path: Path) -> Table:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def select(table: Table, **wanted: str) -> Table:
    return [row for row in table if all(row[key] == value for key, value in wanted.items())]


def panels(rows: int, columns: int, *, same_scale: bool = True) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(11, 0.4 + 3 * rows), layout="constrained")
    figure.subplots(rows, columns, sharey="row" if same_scale else "none")
    return figure, figure.axes


def draw(axes: Axes, table: Table, x: str, y: str, title: str) -> None:
    """One curve for each method. All is logarithmic but the order."""
    for method, (colour, marker) in STYLES.items():
        points = [(float(row[x]), float(row[y])) for row in select(table, method=method)]
        if points := [point for point in points if point[1] > 0]:
            axes.plot(*zip(*points, strict=True), color=colour, marker=marker, ms=4, label=method)
    axes.set(title=title, xlabel=LABELS[x], yscale="log")
    axes.set(xscale="linear" if x == "order" else "log")
    if not any(other.get_ylabel() for other in axes.get_shared_y_axes().get_siblings(axes)):
        axes.set_ylabel(LABELS[y])
    if x == "error":
        axes.invert_xaxis()
    axes.grid(alpha=0.3)


def save(figure: Figure, path: Path) -> None:
    """With one legend for all panels, and few colours to keep the file small."""
    curves = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    figure.axes[0].legend(curves.values(), map(str, curves.keys()), fontsize="small")
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=90)
    Image.open(image).convert("RGB").quantize(64).save(path, optimize=True)


def plot_convergence(table: Table, folder: Path) -> None:
    figure, row = panels(1, 2)
    for axes, (name, title) in zip(row, CONFIGURATIONS.items(), strict=True):
        draw(axes, select(table, configuration=name, material=ISOTROPIC), "order", "error", title)
    row[1].plot([1, 28], [3**-0.5, 3**-14], "k--", lw=0.8, label="$3^{-p/2}$")
    row[1].plot([1, 16], [3**-1, 3**-16], "k:", lw=0.8, label="$3^{-p}$")
    save(figure, folder / "convergence.png")

    figure, row = panels(1, 3, same_scale=False)
    loops = select(table, configuration="loops", material=ISOTROPIC)
    for axes, y in zip(row, ("table_bytes", "table_seconds", "far_seconds"), strict=True):
        draw(axes, loops, "order", y, "")
    save(figure, folder / "tables.png")

    figure, grid = panels(2, len(RATIOS))
    cases = [(name, ratio) for name in CONFIGURATIONS for ratio in RATIOS]
    for axes, (name, ratio) in zip(grid, cases, strict=True):
        rows = select(table, configuration=name, material=ratio)
        draw(axes, rows, "order", "error", f"{CONFIGURATIONS[name]}, A = {ratio}")
    save(figure, folder / "convergence-anisotropic.png")

    figure, row = panels(1, len(RATIOS))
    for axes, ratio in zip(row, RATIOS, strict=True):
        rows = select(table, configuration="loops", material=ratio)
        draw(axes, rows, "error", "far_seconds", f"A = {ratio}")
    save(figure, folder / "efficiency-anisotropic.png")


def plot_efficiency(table: Table, folder: Path) -> None:
    figure, (axes,) = panels(1, 1)
    figure.set_figwidth(6)
    draw(axes, table, "error", "seconds", CONFIGURATIONS["loops"])
    save(figure, folder / "efficiency.png")


def plot_scaling(table: Table, folder: Path) -> None:
    cases = list(dict.fromkeys((row["periodic"], row["tol"]) for row in table))
    figure, row = panels(1, len(cases))
    for axes, (periodic, tolerance) in zip(row, cases, strict=True):
        title = f"{'open' if periodic == 'none' else 'periodic'}, tol {float(tolerance):.0e}"
        draw(axes, select(table, periodic=periodic, tol=tolerance), "segments", "seconds", title)
    save(figure, folder / "scaling.png")
