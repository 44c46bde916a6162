import doctest
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_manual_prints_what_it_says(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert attempted and not failed
