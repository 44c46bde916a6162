"""The build backend: maturin's, with the two programs added. maturin puts an extension or programs in a wheel, and not both.

They are the real programs and no Python scripts, so that `farkas-check` links no solver.
"""

import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import build_sdist, get_requires_for_build_editable, get_requires_for_build_sdist, get_requires_for_build_wheel

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

# maturin packs a folder of this name, and pip puts what it holds on the PATH.
SCRIPTS = Path("farkas._native.data/scripts")


def with_programs(build: Any, directory: str, settings: Mapping[str, Any] | None) -> str:
    """The setting `profile` chooses cargo's, as in `pip install . --config-settings profile=quick`."""
    options = ["--locked", "--profile", (settings or {}).get("profile", "release")]
    # The extension has no program. It is named so that cargo chooses features for it too, and maturin can reuse the crates.
    packages = [f"--package={name}" for name in ("farkas", "farkas-check", "farkas-python")]
    command = ["cargo", "build", "--bins", *packages, "--message-format", "json-render-diagnostics"]
    if shutil.which("cargo") is None:
        raise SystemExit("Building farkas needs Rust 1.88 or later, and cargo is not on the PATH. A wheel needs neither.")
    messages = subprocess.run([*command, *options], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.splitlines()
    os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
    SCRIPTS.mkdir(parents=True, exist_ok=True)
    try:
        for program in filter(None, (json.loads(message).get("executable") for message in messages)):
            shutil.copy(program, SCRIPTS)
        return str(build(directory, {"build-args": options}))
    finally:
        shutil.rmtree(SCRIPTS.parent)


def build_wheel(wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None) -> str:
    return with_programs(maturin.build_wheel, wheel_directory, config_settings)


def build_editable(wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None) -> str:
    return with_programs(maturin.build_editable, wheel_directory, config_settings)
