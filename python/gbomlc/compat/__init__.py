"""The Python surface of gboml 0.1.10, answered by gbomlc.

`python -m gbomlc.compat script.py` runs a script with `import gboml` leading here, and `install()` does the same for
a notebook. Nothing else ever stands in for a real `gboml`.
"""

from __future__ import annotations

import subprocess
import sys

from .. import _native
from .._errors import ModelError as ModelError
from .._errors import ModelWarning as ModelWarning
from ._aliases import install as install
from ._unsupported import Unsupported as Unsupported
from .compiler import compile_gboml as compile_gboml
from .compiler import compile_gboml_mdp as compile_gboml_mdp
from .gboml_graph import GbomlGraph, VariableType
from .output import generate_json as generate_json
from .output import generate_list_values_tuple as generate_list_values_tuple
from .output import write_csv as write_csv
from .solver_api import clp_solver as clp_solver
from .solver_api import cplex_solver as cplex_solver
from .solver_api import dsp_solver as dsp_solver
from .solver_api import gurobi_solver as gurobi_solver
from .solver_api import scipy_solver as scipy_solver
from .solver_api import xpress_solver as xpress_solver
from .version import __version__ as __version__

__all__ = ["GbomlGraph", "VariableType", "main"]


def main() -> None:
    """The command line, with the arguments in `sys.argv`. Raises CalledProcessError if it fails."""
    subprocess.run([_native.program(), *sys.argv[1:]], check=True)
