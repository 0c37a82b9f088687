"""Load, change and solve GBOML models.

>>> model = gbomlc.load("hub.txt", horizon=168)
>>> model.set("WIND.capex", 900)
>>> model.solve().values["WIND.power"]

`gbomlc.compat` runs scripts that were written for the Python compiler, `gboml`.
"""

from ._errors import Diagnostic, Error, Interrupted, ModelError, ModelWarning, Note, SolverError, UsageError
from ._matrix import Matrix
from ._model import Model, load, loads
from ._native import version as _version
from ._reports import Explanation, Scenario, Stats, Sweep
from ._result import PerUnit, Report, Result, Statistics
from ._runs import Comparison, Run, compare, load_run, runs
from ._sensitivity import Effect, Sensitivity

__version__ = _version()
__all__ = [
    "Comparison",
    "Diagnostic",
    "Effect",
    "Error",
    "Explanation",
    "Interrupted",
    "Matrix",
    "Model",
    "ModelError",
    "ModelWarning",
    "Note",
    "PerUnit",
    "Report",
    "Result",
    "Run",
    "Scenario",
    "Sensitivity",
    "SolverError",
    "Statistics",
    "Stats",
    "Sweep",
    "UsageError",
    "compare",
    "load",
    "load_run",
    "loads",
    "runs",
]
