"""Found only in the child processes of a script that asked for gbomlc.compat, which then takes this module's place."""

import importlib
import importlib.util
import os
import sys

if importlib.util.find_spec("gbomlc"):
    from gbomlc.compat import install

    install()
else:
    # This child runs in another environment, and is left to its own gboml.
    _shim = os.path.dirname(os.path.dirname(__file__))
    sys.path[:] = [folder for folder in sys.path if os.path.abspath(folder) != _shim]
    del sys.modules["gboml"]
    importlib.import_module("gboml")
