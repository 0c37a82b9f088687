#!/usr/bin/env python3
"""Checks that each source file of the unity build compiles alone, with the flags that the build gives it."""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD = Path(__file__).resolve().parent.parent / "build"


def commands() -> list[list[str]]:
    found = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        if "/Unity/" in entry["file"]:
            words = shlex.split(entry["command"])
            sources = re.findall(r'#include "(.*)"', Path(entry["file"]).read_text())
            found += [[*words[: words.index("-o")], "-fsyntax-only", "-O0", source] for source in sources]
    return found


with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    sys.exit(any(list(pool.map(subprocess.call, commands()))))
