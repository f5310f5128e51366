"""python -m tests.benchmarks NAME [OPTIONS]. A benchmark is a module here with a `main()`; `all` runs each."""

import ast
import os
import platform
import sys
from importlib import import_module
from pathlib import Path


def benchmarks():
    """Names and summaries, read without importing: some need Qt, and some the peers."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("[!_]*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if any(isinstance(node, ast.FunctionDef) and node.name == "main" for node in tree.body):
            found[path.stem] = (ast.get_docstring(tree) or "").partition("\n")[0]
    return found


def run(name, options):
    print(f"\n## {name} ({platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()})\n")
    sys.argv = [f"python -m tests.benchmarks {name}", *options]
    import_module(f"tests.benchmarks.{name}").main()


if __name__ == "__main__":
    known, (name, *options) = benchmarks(), sys.argv[1:] or [None]
    if name not in (*known, "all"):
        sys.exit("\n".join([__doc__, "", *(f"  {name:15}{summary}" for name, summary in known.items())]))
    for each in known if name == "all" else [name]:
        run(each, options)
