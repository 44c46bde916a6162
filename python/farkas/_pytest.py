"""The plugin for pytest: the whole report of a verdict that fails an assertion, and `--farkas-keep`."""

from __future__ import annotations

import os
from collections.abc import Generator
from typing import Any

import pytest

from ._results import Verdict


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("farkas").addoption("--farkas-keep", metavar="FOLDER", help="keep each certificate with its problem, for farkas-check")


def pytest_configure(config: pytest.Config) -> None:
    if folder := config.getoption("farkas_keep"):
        os.environ["FARKAS_KEEP"] = os.path.abspath(folder)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(call: pytest.CallInfo[None]) -> Generator[None, Any, None]:
    outcome = yield
    report = outcome.get_result()
    if call.excinfo is not None and call.excinfo.errisinstance(AssertionError) and hasattr(report.longrepr, "addsection"):
        # pytest leaves each part of a failed assertion among the locals of its frame, and has its repr in the message.
        verdicts = {id(each): each for each in call.excinfo.traceback[-1].locals.values() if isinstance(each, Verdict)}
        for verdict in verdicts.values():
            if not verdict and repr(verdict) in str(call.excinfo.value):
                report.longrepr.addsection("farkas", str(verdict))
