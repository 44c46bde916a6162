"""Keeps a certificate with its problem, and the command that checks them again."""

import itertools
import os
import re
import shlex
import shutil
from pathlib import Path

from ._posed import Posed, Settings

Folder = str | os.PathLike[str] | None


def destination(keep: Folder) -> Path | None:
    folder = keep if keep is not None else os.environ.get("FARKAS_KEEP")
    return Path(folder) if folder else None


def store(keep: Folder, posed: Posed, settings: Settings, certificate: str | None, report: object) -> Path | None:
    """Each call gets a new folder, so nothing is ever overwritten, whatever else runs."""
    if (parent := destination(keep)) is None:
        return None
    parent.mkdir(parents=True, exist_ok=True)
    name = posed.source.name if isinstance(posed.source, Path) else posed.source[0]
    test = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0].rpartition("/")[2]
    stem = re.sub(r"[^\w]+", "-", test or name.partition(".")[0], flags=re.ASCII).strip("-")[:100] or "problem"
    for number in itertools.count(1):
        try:
            (folder := parent / (stem if number == 1 else f"{stem}-{number}")).mkdir()
            break
        except FileExistsError:
            continue
    name = f"problem-{name}" if name in ("answer.cert", "report.txt") or name.startswith("-") else name
    if isinstance(posed.source, Path):
        shutil.copyfile(posed.source, folder / name)
    else:
        (folder / name).write_bytes(posed.source[1])
    lines = [str(report)]
    if certificate:
        (folder / "answer.cert").write_bytes(certificate.encode())
        options = [*settings.reading(), *(("limit", limit) for limit in settings.limit_list())]
        lines.insert(0, shlex.join(["farkas-check", name, "answer.cert", *(word for option, value in options for word in (f"--{option}", value))]))
    (folder / "report.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")
    return folder
