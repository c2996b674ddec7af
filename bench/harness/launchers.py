"""Finds the command that starts a build of Inlay, as a user would start it."""

import argparse
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def jar_or_launcher(text: str) -> Path:
    """Reads a command-line argument that names a build."""
    if not zipfile.is_zipfile(text) and not (os.path.isfile(text) and os.access(text, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{text} is missing, or is neither a jar nor a launcher")
    return Path(text).absolute()


def build_checkout() -> Path:
    """Builds this checkout's jar if it is stale, and gives its path."""
    if subprocess.run([ROOT / "inlay", "--version"], stdout=sys.stderr).returncode:
        raise SystemExit("the gateway could not be built")
    return ROOT / "gateway/target/inlay.jar"


def install(build: Path, home: Path) -> Path:
    """Gives the launcher of a build. A jar is copied into `home` with a release's launcher, so a later build cannot disturb the run."""
    if not zipfile.is_zipfile(build):
        return build
    for source, target in ((build, home / "lib/inlay.jar"), (ROOT / "scripts/release-launcher", home / "bin/inlay")):
        target.parent.mkdir()
        shutil.copyfile(source, target)
    (home / "bin/inlay").chmod(0o755)
    shutil.copytree(ROOT / "scripts/jvm", home / "lib/jvm")
    # Otherwise the launcher would make the class archive during the run. A jar that is too old for one goes without.
    java = Path(os.environ["JAVA_HOME"], "bin/java") if os.environ.get("JAVA_HOME") else "java"
    subprocess.run([home / "lib/jvm/class-archive", java, home / "lib/inlay.jar"], capture_output=True)
    return home / "bin/inlay"
