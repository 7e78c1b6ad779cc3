"""``--values`` in ``batch``, ``cross-check`` and ``info``, and who may write where."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from csd_adapters.cli.journal import open_journal

# What commit 431131e wrote for `batch two.g6 p.txt gone.gml --lam 2`.
RELEASED = """\
{"id": "3ad898be5a8e71ef4f3a", "source": "two.g6", "index": 0, "vertices": 4, "edges": 3, \
"graph6": "CF", "lam": 2, "method": "closed-form", "lower": "1/3", "upper": "1/3", "p_star": "1/3"}
{"id": "51f6f786faf8c5880c01", "source": "two.g6", "index": 1, "vertices": 4, "edges": 3, \
"graph6": "CU", "lam": 2, "method": "closed-form", "lower": "1/2", "upper": "1/2", "p_star": "1/2"}
{"id": "57864951a82c0ab3377f", "source": "p.txt", "index": 0, "vertices": 3, "edges": 2, \
"lam": 2, "method": "closed-form", "lower": "1/2", "upper": "1/2", "p_star": "1/2"}
{"id": "0255a675093c3722f483", "source": "gone.gml", "index": 0, "lam": 2, \
"error": "gone.gml: Cannot open the file: No such file or directory."}
"""
# A scan of two covers one end of the path, so ends worth x and y lose xy/(x + y).
PATH = "graph { a [Load=0.3]; b [Load=0]; c [Load=0.6]; a -- b -- c }"


@pytest.fixture
def cli(cli):
    Path("p.txt").write_text("a b\nb c\n")
    Path("p.dot").write_text(PATH)
    Path("loads.csv").write_text("Site;Load\na;0,3\nb;0\nc;0,6\n")
    return cli


def test_without_values_batch_writes_and_resumes_what_the_release_wrote(cli):
    Path("two.g6").write_text("CF\nCU\n")
    line = "batch two.g6 p.txt gone.gml --lam 2 -j 1"
    assert cli(line).out == RELEASED
    Path("old.jsonl").write_text(RELEASED)
    assert "4 of these in an earlier run" in cli(line + " -o old.jsonl").err
    assert Path("old.jsonl").read_text() == RELEASED


@pytest.mark.parametrize("line", ["p.dot --values load", "p.txt p.dot --values loads.csv"])
def test_batch_takes_values_from_an_attribute_or_a_table(cli, line):
    assert {record["loss"] for record in cli(f"batch {line} -l 2 -j 1").records} == {"1/5"}


def test_a_table_on_standard_input_serves_every_graph(cli):
    run = cli("batch p.txt p.dot --values - -l 2 -j 1", stdin=Path("loads.csv").read_bytes())
    assert [record["loss"] for record in run.records] == ["1/5", "1/5"]


def test_a_batch_with_allowed_scans_resumes_what_the_release_wrote(cli):
    Path("routes.csv").write_text("b,a\nc\na,b\n")
    Path("old.jsonl").write_text(
        '{"id": "a216888dfdc292ff17d3", "source": "p.txt"}\n'
    )  # By commit 0173323.
    assert (
        "1 of these in an earlier" in cli("batch p.txt --allowed routes.csv -j 1 -o old.jsonl").err
    )


def test_other_values_make_another_game(cli):
    line = "batch p.txt -l 2 -j 1 -o out.jsonl"
    cli(line), cli(line + " --values loads.csv"), cli(line + " --values loads.csv")
    Path("loads.csv").write_text("a,1\nb,0\nc,3\n")
    cli(line + " --values loads.csv")
    records = map(json.loads, Path("out.jsonl").read_text().splitlines())
    assert [record.get("loss") for record in records] == [None, "1/5", "3/4"]


def test_a_graph_that_the_values_do_not_fit_fails_alone(cli):
    first, second = cli("batch fork.txt p.txt --values loads.csv -l 2 -j 1").records
    assert "no value for 2 vertices" in first["error"]
    assert second["loss"] == "1/5"


def test_values_may_list_what_the_largest_component_leaves_out(cli):
    Path("p.txt").write_text("a b\nb c\nx y\n")
    Path("loads.csv").write_text("x,9\ny,9\na,0.3\nb,0\nc,0.6\n")
    found = cli("info p.txt --values loads.csv --largest-component --json").json
    assert (found["total_value"], found["with_a_value_above_zero"]) == ("9/10", 2)


@pytest.mark.parametrize(("choice", "loss"), [("zero", "0"), ("absolute", "1/5")])
def test_a_negative_load_is_worth_what_the_option_in_the_error_says(cli, choice, loss):
    Path("p.dot").write_text(PATH.replace("0.3", "-0.3"))
    assert f"--values-negative {choice}" in cli("solve p.dot --values Load -l 2").err
    assert (
        cli(f"solve p.dot --values Load -l 2 --json --values-negative {choice}").json["loss"]
        == loss
    )


def test_cross_check_solves_the_valued_game(cli):
    run = cli("cross-check p.dot --values Load -l 2 -m nashpy -m sympy")
    assert (run.status, run.out.count("2/3")) == (0, 2)


def test_info_and_an_error_name_the_attributes(cli):
    assert cli("info p.dot --json").json["numeric_attributes"] == ["Load"]
    assert "which have Load" in cli("info p.dot --values loads.cvs").err
    assert "there is no file Load" in cli("info p.dot --values Load --values-column 2").err


def test_a_second_batch_on_one_output_is_refused(cli):
    with open_journal(Path("out.jsonl")):
        run = cli("batch p.txt -l 2 -j 1 -o out.jsonl")
    assert (run.status, Path("out.jsonl").read_text()) == (1, "")
    assert "Another batch is writing" in run.err
    assert cli("batch p.txt -l 2 -j 1 -o out.jsonl").status == 0


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="there is no /dev/stdout")
@pytest.mark.parametrize("command", ["solve", "batch -j 1"])
def test_an_output_on_standard_output_adds_to_a_log(cli, command):
    Path("log").write_text("earlier\n")
    with Path("log").open("ab") as log:
        line = f"-m csd_adapters.cli {command} p.txt -l 2 -o /dev/stdout"
        subprocess.run([sys.executable, *line.split()], stdout=log, check=True)
    assert Path("log").read_text().startswith("earlier\n{")
    assert '"p_star": "1/2"' in Path("log").read_text()


def test_the_base_demand_points_to_the_mean_where_they_differ(cli):
    water = "[JUNCTIONS]\na 0 1 shift\nb 0 4\n[PIPES]\n1 a b\n[PATTERNS]\nshift {}\n[END]\n"
    Path("net.inp").write_text(water.format("0 0 20"))
    base, mean = (cli(f"info net.inp --json --values {a}") for a in ("demand", "mean_demand"))
    assert (base.json["total_value"], mean.json["total_value"]) == ("5", "32/3")
    assert ("mean_demand" in base.err, mean.err) == (True, "")
    Path("net.inp").write_text(water.format("0 2"))
    assert not cli("info net.inp --values demand").err
