"""usage: python -m gbomlc.compat SCRIPT [ARGUMENT]...

Runs a script that was written for the Python compiler, with `import gboml` answered by gbomlc."""

import os
import runpy
import sys

from ._aliases import SHIM, install


def run(arguments: list[str]) -> None:
    if not arguments or not os.path.exists(arguments[0]):
        print(f"there is no script {arguments[0]}\n" if arguments else "", __doc__, sep="", file=sys.stderr)
        raise SystemExit(2)
    sys.argv = arguments
    # As if Python had been given the script itself.
    sys.path[0] = os.path.dirname(os.path.realpath(arguments[0]))
    # The script may start others.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [SHIM, os.environ.get("PYTHONPATH")]))
    install()
    runpy.run_path(os.path.abspath(arguments[0]), run_name="__main__")


if __name__ == "__main__":
    run(sys.argv[1:])
