import json
import os
import signal
import socket
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters.cli.workers import local_workers
from csd_games import SolverError
from tests.oracles import brute_p_star, connected_graphs

GRAPHS = [graph for graph in connected_graphs(5) if len(graph) >= 3]
STREAM = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in GRAPHS)


def assert_census_is_right(records):
    assert [record["index"] for record in records] == list(range(len(GRAPHS)))
    for record, graph in zip(records, GRAPHS, strict=True):
        assert record["graph6"].encode() == nx.to_graph6_bytes(graph, header=False).strip()
        assert Fraction(record["p_star"]) == brute_p_star(graph, 3)


def saved(name="out.jsonl"):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def test_a_stream_is_solved_in_order_on_all_cores(cli):
    run = cli("batch - --lam 3", stdin=STREAM)
    assert run.status == 0
    assert_census_is_right(run.records)


def test_a_stream_is_solved_on_a_dask_cluster(cli):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        run = cli("batch - --lam 3 --scheduler", cluster.scheduler_address, stdin=STREAM)
        assert cluster.scheduler.n_tasks > 0
    assert_census_is_right(run.records)


def test_a_scheduler_that_does_not_answer_is_an_error(cli):
    dask = pytest.importorskip("dask")
    with socket.socket() as held, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        held.bind(("127.0.0.1", 0))
        run = cli(f"batch fork.txt --lam 2 --scheduler tcp://127.0.0.1:{held.getsockname()[1]}")
    assert run.status == 1
    assert run.err.startswith("Error: Cannot use --scheduler")


def test_bad_graphs_lose_no_others(cli):
    Path("some.g6").write_text("Bw\nB!!\nA_\nBW\n")
    run = cli("batch gone.gml some.g6 example:mars fork.txt --lam 3 -j 1")
    assert run.status == 1
    values = [record.get("p_star", "error") for record in run.records]
    assert values == ["error", "1", "error", "error", "1", "error", "1/2"]
    assert "line 2" in run.records[2]["error"]
    assert "3 solved, 4 failed" in run.err


def test_a_worker_that_dies_loses_only_its_own_task():
    with local_workers(1) as executor:
        dying, other = executor.submit(os._exit, 1), executor.submit(abs, -2)
        assert isinstance(dying.exception(), SolverError)
        assert other.result() == 2


@pytest.mark.parametrize("cut", [0, 3, 20, 100])
def test_a_run_resumes_after_a_line_that_was_cut_short(cli, cut):
    line = "batch - --lam 3 -j 1 --output out.jsonl"
    cli(line, stdin=STREAM)
    whole = Path("out.jsonl").read_bytes()
    kept = len(b"".join(whole.splitlines(keepends=True)[:25]))
    Path("out.jsonl").write_bytes(whole[: kept + cut])
    assert "25 of these in an earlier run" in cli(line, stdin=STREAM).err
    assert Path("out.jsonl").read_bytes() == whole


def test_another_graph_or_option_is_not_taken_for_done(cli):
    line = "batch - --lam 2 -j 1 --output out.jsonl"
    cli(line, stdin=b"BW\n")
    cli(line, stdin=b"Bw\n")
    cli(line, "--method", "sympy", stdin=b"Bw\n")
    assert [record["p_star"] for record in saved()] == ["1/2", "2/3", "2/3"]


def test_a_folder_is_read_without_the_output_in_it(cli):
    for _ in range(2):
        assert cli("batch . --lam 2-3 -j 1 --output out.jsonl").status == 0
    assert [(each["source"], each["lam"]) for each in saved()] == [("fork.txt", 2), ("fork.txt", 3)]


@pytest.mark.parametrize("content", ["notes\n", '{"id": "mine", "note": "no line end"}'])
def test_a_file_of_another_kind_is_left_alone(cli, content):
    Path("out.jsonl").write_text(content)
    assert "cannot be resumed" in cli("batch fork.txt --lam 2 -j 1 --output out.jsonl").err
    assert Path("out.jsonl").read_text() == content


def test_a_full_line_is_a_solution_file(cli):
    line = cli("batch fork.txt --lam 2 -j 1 --full").out
    assert cli("verify -", stdin=line.encode()).status == 0


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")
def test_ctrl_c_stops_the_workers_and_keeps_whole_lines(cli):
    Path("many.g6").write_bytes(nx.to_graph6_bytes(nx.cycle_graph(40), header=False) * 100_000)
    arguments = ["batch", "many.g6", "--lam", "3", "--output", "out.jsonl"]
    with subprocess.Popen(
        [sys.executable, "-m", "csd_adapters.cli", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (
            Path("out.jsonl").exists() and Path("out.jsonl").stat().st_size
        ):
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        message = process.stderr.read()  # Ends only when the workers, which share it, have gone.
    assert process.returncode == 130
    assert message.startswith("Interrupted: ")
    assert message.count("\n") == 1
    assert 0 < len(saved()) < 100_000
