"""The Python side of the ExaDiS adapter, on stand-ins for pyexadis and its compiled half."""

import importlib
import sys
import unittest
from types import SimpleNamespace
from unittest import mock

import numpy as np

STATE = {"mu": 50.0, "nu": 0.3}


class HostModule:
    def __init__(self, state, mode="", *more, **given):
        self.host_mode, self.mobility_python = mode, None


def import_adapter(compiled):
    base = SimpleNamespace(
        CalForce=type("CalForce", (), {}),
        TimeIntegration=type("TimeIntegration", (HostModule,), {}),
        Topology=type("Topology", (HostModule,), {}),
        CrossSlip=type("CrossSlip", (HostModule,), {}),
        get_exadis_params=lambda state: SimpleNamespace(**state),
        get_exadis_mobility=lambda module, *_: (module.mobility, None),
    )
    some_extension = np.random.mtrand.__file__
    host = SimpleNamespace(__file__=some_extension, Topology_Params=float)
    importlib.import_module("ddforce")
    with mock.patch.dict(sys.modules, pyexadis=host, pyexadis_base=base):
        if compiled is None:
            return importlib.import_module("ddforce.exadis"), base
        with mock.patch("importlib.util.module_from_spec", return_value=compiled):
            return importlib.import_module("ddforce.exadis"), base


class Modules(unittest.TestCase):
    def setUp(self):
        self.compiled = mock.Mock()
        self.ours, self.base = import_adapter(self.compiled)
        self.mobility = SimpleNamespace(mobility="the law")

    def test_a_host_without_the_adapter_is_told_how_to_build_it(self):
        with self.assertRaisesRegex(ImportError, "CMAKE_PROJECT_ExaDiS_INCLUDE"):
            import_adapter(None)

    def test_the_force_keeps_a_scripts_keywords_and_passes_on_options(self):
        force = self.ours.CalForce(
            force_mode="SUBCYCLING_MODEL",
            state=STATE,
            Ngrid=64,
            cell=None,
            Ec_junc_fact=0.5,
            stiffness=np.array([168e9, 121e9, 75e9]),
            threads=2,
        )
        self.assertIsInstance(force, self.base.CalForce)
        options = {"stiffness": "168000000000.0,121000000000.0,75000000000.0", "threads": "2"}
        self.compiled.make_force.assert_called_once_with(force.params, options, -1.0, 0.5)
        with self.assertRaisesRegex(ValueError, "LineTension"):
            self.ours.CalForce(STATE, "LineTension")

    def test_only_subcycling_and_the_parallel_modules_are_ours(self):
        force = self.ours.CalForce(STATE)
        given = {"state": STATE, "force": force, "mobility": self.mobility}
        ours = self.ours.TimeIntegration(integrator="Subcycling", rgroups=[0, 9], **given)
        self.assertIs(ours.integrator, self.compiled.make_integrator.return_value)
        self.assertEqual(ours.integrator_type, "Subcycling")
        self.assertEqual(self.compiled.make_integrator.call_args[0][2:4], ("the law", [0, 9]))
        self.assertIs(self.ours.Topology(**given).topology, self.compiled.make_topology())
        self.assertIs(self.ours.CrossSlip(**given).cross_slip, self.compiled.make_cross_slip())

        self.assertEqual(self.ours.TimeIntegration(integrator="RKF", **given).host_mode, "RKF")
        serial = self.ours.Topology(topology_mode="TopologySerial", **given)
        self.assertEqual(serial.host_mode, "TopologySerial")
        theirs = self.ours.Topology(**given | {"force": self.base.CalForce()})
        self.assertEqual(theirs.host_mode, "TopologyParallel")


if __name__ == "__main__":
    unittest.main()
