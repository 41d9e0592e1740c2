"""Prints constraints.txt, but with each of our own dependencies at the lowest version that we allow."""

import re
import tomllib
from pathlib import Path

# Their versions are dictated by dask, numba and pydantic.
FOLLOWERS = {"distributed", "llvmlite", "pydantic-core"}

root = Path(__file__).parents[1]
project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
pins = dict(line.split("==", 1) for line in (root / "constraints.txt").read_text().splitlines())
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["cluster"] + extras["web"]:
    bound = re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement)
    if not bound:
        raise SystemExit(f"pyproject.toml: give {requirement!r} a lowest version, with >=")
    pins[bound[1]] = bound[2]
print("\n".join(f"{name}=={version}" for name, version in pins.items() if name not in FOLLOWERS))
