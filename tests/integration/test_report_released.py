"""
Logs that the first release wrote still report as they did. tests/data/released/ holds such logs,
and what that release printed for them.
"""

import csv
import io
import json

import pytest

from lab.audit import TOP

RELEASED = TOP / "tests/data/released"
LOGS = [RELEASED / "audit.log", RELEASED / "scan.log"]
SETTINGS = {"protected_domains": "acmebank.com"}
PERIODS = {"all": [], "since": ["--since", "2026-12-08"], "new": ["--since", "2026-12-08", "--new"]}


def narrowed(now, then):
    """`now` without the keys that `then` lacks, at any depth."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: narrowed(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(narrowed, now, then))
    return now


@pytest.fixture(params=[SETTINGS, {}], ids=["same settings", "no settings"])
def both(request, forsale):
    def run(period, form):
        done = forsale("report", "--format", form, *PERIODS[period], *LOGS, **request.param)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout, (RELEASED / f"{period}.{form}").read_bytes().decode()
    return run


@pytest.mark.parametrize("period", PERIODS)
def test_json_has_only_gained_keys(both, period):
    now, then = map(json.loads, both(period, "json"))
    assert narrowed(now, then) == then and len(then["domains"]) > 1


@pytest.mark.parametrize("period", PERIODS)
def test_csv_has_only_gained_columns_at_the_end(both, period):
    now, then = (list(csv.reader(io.StringIO(output))) for output in both(period, "csv"))
    assert [row[:len(then[0])] for row in now] == then


@pytest.mark.parametrize("period", PERIODS)
def test_text_is_the_same(both, period):
    now, then = both(period, "text")
    assert now == then
