"""ExaDiS's modules on ddforce: import these in place of those of the same names in pyexadis_base.

They need a pyexadis that was built with ddforce's adapter, as docs/exadis.md describes.
"""

import importlib
import importlib.machinery
import importlib.util
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._handle import Value

State = dict[str, Any]

_pyexadis: Any = importlib.import_module("pyexadis")
_base: Any = importlib.import_module("pyexadis_base")


def _load_adapter() -> Any:
    """It is a second module in the file of pyexadis."""
    name = "ddforce_in_exadis"
    loader = importlib.machinery.ExtensionFileLoader(name, _pyexadis.__file__)
    try:
        return importlib.util.module_from_spec(
            importlib.machinery.ModuleSpec(name, loader, origin=_pyexadis.__file__)
        )
    except ImportError as error:
        raise ImportError(
            f"{_pyexadis.__file__} was built without ddforce's adapter: configure ExaDiS with "
            "-DCMAKE_PROJECT_ExaDiS_INCLUDE=$(pkg-config --variable=exadis_adapter ddforce)"
        ) from error


_adapter = _load_adapter()


def _as_text(value: Value) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    numbers = np.ravel(np.asarray(value))
    return ",".join(str(int(n)) if numbers.dtype.kind == "b" else str(n) for n in numbers.tolist())


class CalForce(_base.CalForce):  # type: ignore[misc]
    """Elastic, core and applied forces. Other keywords are options of the library.

    `Ec`, `Ec_junc_fact`, `drift` and `flong_group0` mean what they do in ExaDiS. `Ngrid` and `cell`
    are not needed, and are accepted so that a script can keep them.
    """

    def __init__(
        self,
        state: State,
        force_mode: str = "SUBCYCLING_MODEL",
        *,
        Ec: float = -1.0,
        Ec_junc_fact: float = 1.0,
        drift: bool = False,
        flong_group0: bool = True,
        Ngrid: object = None,
        cell: object = None,
        **options: Value,
    ) -> None:
        if force_mode not in ("SUBCYCLING_MODEL", "DDD_FFT_MODEL"):
            raise ValueError(
                f"ddforce sums all elastic forces, so it cannot stand in for {force_mode!r}"
            )
        self.force_mode = "ddforce"
        self.params = _base.get_exadis_params(state)
        self.mu, self.nu = self.params.mu, self.params.nu
        self.drift, self.flong_group0 = bool(drift), bool(flong_group0)
        texts = {name: _as_text(value) for name, value in options.items() if value is not None}
        self.force = _adapter.make_force(self.params, texts, Ec, Ec_junc_fact)


class TimeIntegration(_base.TimeIntegration):  # type: ignore[misc]
    """With "Subcycling" and our force, ddforce's subcycling; otherwise ExaDiS's own integrator."""

    def __init__(
        self, state: State, integrator: str = "EulerForward", dt: float = 1e-8, **given: Any
    ) -> None:
        force = given.get("force")
        if integrator != "Subcycling" or not isinstance(force, CalForce):
            super().__init__(state, integrator, dt, **given)
            return
        super().__init__(state, "EulerForward", dt)
        self.integrator_type = integrator
        mobility, self.mobility_python = _base.get_exadis_mobility(
            given["mobility"], state, force.params
        )
        radii: Sequence[float] = given.get("rgroups", ())
        self.integrator = _adapter.make_integrator(
            _base.get_exadis_params(state),
            force.force,
            mobility,
            list(radii),
            given.get("rtolth", 1.0),
            given.get("rtolrel", 0.1),
            force.flong_group0,
            force.drift,
            os.fspath(given.get("fstats", "")),
        )


class Topology(_base.Topology):  # type: ignore[misc]
    """ExaDiS's own topology, with "TopologyParallel" compiled for our force."""

    def __init__(self, state: State, topology_mode: str = "TopologyParallel", **given: Any) -> None:
        force = given.get("force")
        if topology_mode != "TopologyParallel" or not isinstance(force, CalForce):
            super().__init__(state, topology_mode, **given)
            return
        super().__init__(state, "None", **given)
        if self.mobility_python is not None:
            raise TypeError("TopologyParallel needs one of ExaDiS's own mobility laws")
        self.topology_mode = topology_mode
        self.topology = _adapter.make_topology(
            _base.get_exadis_params(state),
            force.force,
            given["mobility"].mobility,
            _pyexadis.Topology_Params(given.get("splitMultiNodeAlpha", 1e-3)),
        )


class CrossSlip(_base.CrossSlip):  # type: ignore[misc]
    """ExaDiS's own cross-slip, with "ForceBasedParallel" compiled for our force."""

    def __init__(
        self, state: State, cross_slip_mode: str = "ForceBasedParallel", **given: Any
    ) -> None:
        force = given.get("force")
        if cross_slip_mode != "ForceBasedParallel" or not isinstance(force, CalForce):
            super().__init__(state, cross_slip_mode, **given)
            return
        super().__init__(state, "None", **given)
        self.cross_slip_mode = cross_slip_mode
        self.cross_slip = _adapter.make_cross_slip(_base.get_exadis_params(state), force.force)
