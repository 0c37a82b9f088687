"""usage: python -m gbomlc.compat SCRIPT [ARGUMENT]...

Runs a script that was written for the Python compiler, with `import gboml` answered by gbomlc."""

import os
import pkgutil
import runpy
import sys
import types
from importlib.machinery import SourceFileLoader

from ._aliases import SHIM, install


def run_as_main(script: str) -> None:
    if pkgutil.get_importer(script):  # A folder or an archive.
        runpy.run_path(script, run_name="__main__")
        return
    # runpy would take `__main__` back after the last line, when threads and exit handlers may still pickle its classes.
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    main.__file__, main.__loader__ = script, SourceFileLoader("__main__", script)
    with open(script, "rb") as file:
        code = compile(file.read(), script, "exec", dont_inherit=True)
    exec(code, vars(main))


def run(arguments: list[str]) -> None:
    if arguments[:1] in (["-h"], ["--help"]):
        return print(__doc__)
    if not arguments or not os.path.exists(arguments[0]):
        print(f"there is no script {arguments[0]}\n" if arguments else "", __doc__, sep="", file=sys.stderr)
        raise SystemExit(2)
    sys.argv = arguments
    # As if Python had been given the script itself.
    sys.path[0] = os.path.dirname(os.path.realpath(arguments[0]))
    # The script may start others.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [SHIM, os.environ.get("PYTHONPATH")]))
    install()
    run_as_main(os.path.abspath(arguments[0]))


if __name__ == "__main__":
    run(sys.argv[1:])
