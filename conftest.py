"""Settings for the whole test run, the examples in docstrings and docs included."""

import logging
import signal

import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_interrupts():
    """A shell starts a background job with Ctrl-C ignored, and some tests press it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def _example_namespace(doctest_namespace):
    doctest_namespace["nx"] = nx


@pytest.fixture(autouse=True)
def _examples_run_in_an_empty_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def _no_stage_fails_unnoticed(request, caplog):
    """A later stage would hide the failure of an earlier one."""
    for name in "csd_games.generation", "csd_games.solvers":
        caplog.set_level(logging.INFO, name)
    yield
    if request.node.get_closest_marker("stages_may_fail") is None:
        failures = [record for record in caplog.get_records("call") if record.exc_info]
        assert not failures, logging.Formatter().format(failures[0])
