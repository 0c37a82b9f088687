"""Makes `gboml` another name for this package, in one process and its children."""

from __future__ import annotations

import importlib
import os
import sys

SHIM = os.path.join(os.path.dirname(__file__), "_shim")

_PACKAGE = __name__.rpartition(".")[0]
_MODULES = {
    name: name for name in ("", ".compiler", ".compiler.classes", ".gboml_graph", ".output", ".solver_api", ".version")
}
_MODULES |= {".gboml_main": "", ".output.gboml_output": ".output"}
_CLASSES = "condition constraint expression identifier link node objective parameter program time_obj variable"
_MODULES |= {f".compiler.classes.{name}": ".compiler.classes" for name in _CLASSES.split()}
_MODULES |= {f".compiler.gboml_{name}": ".compiler" for name in ("compiler", "parser")}
_MODULES |= {
    f".solver_api.{name}_solver": ".solver_api" for name in "cbc clp cplex dsp gurobi highs scipy xpress".split()
}


class _Refuser:
    """Keeps the rest of a real gboml from being mixed with this one."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name.startswith("gboml."):
            raise ModuleNotFoundError(f"gbomlc.compat does not support {name}", name=name)


def install() -> None:
    """From now on, `import gboml` gives this package. Call it before anything imports the real one."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "gboml"]:
        del sys.modules[name]
    for alias, own in _MODULES.items():
        module = sys.modules["gboml" + alias] = importlib.import_module(_PACKAGE + own)
        parent, _, child = ("gboml" + alias).rpartition(".")
        if parent:
            vars(sys.modules[parent]).setdefault(child, module)
    if SHIM not in sys.path:
        # `multiprocessing` hands this list to the processes that it spawns.
        sys.path.insert(1, SHIM)
    if not any(isinstance(finder, _Refuser) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Refuser())
