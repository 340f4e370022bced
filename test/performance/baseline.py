"""A second rgadi program to time beside the first."""

import subprocess
import sys
from pathlib import Path

from output import progress

ROOT = Path(__file__).resolve().parents[2]


def driver_of(commit: str) -> Path:
    """Builds the commit under build/baselines, where it stays for later runs."""
    git = ["git", "-C", str(ROOT)]
    known = subprocess.run(
        [*git, "rev-parse", "--verify", "--short", f"{commit}^{{commit}}"],
        capture_output=True,
        text=True,
    )
    if known.returncode != 0:
        sys.exit(f"{commit} is neither a program nor a commit of this checkout.")
    source = ROOT / "build" / "baselines" / known.stdout.strip()
    program = source / "build" / "bin" / "rgadi"
    if program.exists():
        return program
    progress(f"Building {commit} in {source}")
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run([*git, "archive", commit], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", source], input=archive.stdout, check=True)
    configure = ["-S", str(source), "-B", str(source / "build"), "-DRGADI_UNITY_BUILD=ON"]
    build = ["--build", str(source / "build"), "--target", "rgadi_driver", "--parallel", "2"]
    for arguments in (configure, build):
        if subprocess.run(["cmake", *arguments], stdout=sys.stderr).returncode != 0:
            sys.exit(f"{commit} did not build.")
    return program
