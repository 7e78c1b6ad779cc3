"""``show`` writes tables, and ``assess`` reads them."""

import csv
import io
import json
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from tests.oracles import brute_p_star, shared, shared_rows

AWKWARD = ["=1+1", "x, y", "#3", "Pump # 4", "-5", "Zürich", "'s-Hertogenbosch", "scan", "0.5"]
HOSTILE = ["x;=2+2;", 'y;"@a', "\t=1", "a\x1b[2J", "b\r=1", "c\n+1", "＝1", "'q'", "d|e"]
FLAG = r"--[a-z-]+ \w+"


def records(run):
    return list(csv.DictReader(io.StringIO(run.out)))


def save(run, name):
    Path(name).write_text(run.out, encoding="utf-8", newline="")


@pytest.fixture(
    params=[AWKWARD, HOSTILE, range(9), range(1, 10)], ids=["names", "formulas", "from 0", "from 1"]
)
def graph(request, cli):
    graph = nx.relabel_nodes(nx.lollipop_graph(4, 5), dict(enumerate(request.param)))
    Path("net.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    return graph


@pytest.mark.parametrize("lam", [1, 2, 4])
def test_the_tables_of_a_solution_are_assessed_as_an_equilibrium(cli, graph, lam):
    cli(f"solve net.json --lam {lam} --output plan.json")
    save(cli("show plan.json --csv"), "scans.csv")
    save(cli("show plan.json --weakest --csv"), "vertices.csv")
    run = cli(f"assess net.json --lam {lam} --defense scans.csv --attack vertices.csv --json")
    assert (Fraction(run.json["p_star"]), run.json["kept"]) == (brute_p_star(graph, lam), "1")
    assert "Note" not in run.err


@pytest.mark.parametrize("lam", [1, 3])
def test_a_drawn_schedule_guarantees_its_fewest_visits(cli, graph, lam):
    line = f"sample net.json --lam {lam} --count 60 --seed 3"
    visits = Counter(vertex for scan in cli(line, "--json").json for vertex in scan)
    fewest = min(visits[vertex] for vertex in graph)
    stdin = cli(line, "--csv").out.encode()
    found = cli(f"assess net.json --lam {lam} --defense - --json", stdin=stdin).json
    assert Fraction(found["kept"]) == Fraction(fewest, 60) / brute_p_star(graph, lam) > 0
    assert found["weakest"] == [vertex for vertex in graph if visits[vertex] == fewest]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("graph", [HOSTILE], indirect=True)
def test_names_stay_text_wherever_a_spreadsheet_parts_the_cells(cli, graph, delimiter):
    cli("solve net.json --lam 2 --output plan.json")
    for line in ("show plan.json --vertices", "sample net.json --lam 3 --count 30"):
        text = cli(line, "--csv").out
        assert text.replace("\r\n", "").isprintable()
        for row in csv.reader(io.StringIO(text), delimiter=delimiter):
            assert not any(re.match(r"\s*[-=+@＝]", cell) for cell in row)


def test_the_options_of_a_routine_s_table_are_those_that_its_errors_name(cli):
    Path("days.csv").write_text('u,v,May,June\na,e,"1,000",1\nb,d,500,1\nc,d,500,1\n')
    line = "assess fork.txt --lam 2 --defense days.csv --json"
    for _ in range(2):
        line += " " + re.search(FLAG, cli(line).err)[0]
    assert cli(line).json["lower"] == "1/4"


def test_each_table_gets_one_line_on_what_was_read(cli):
    Path("worth.csv").write_text("Load,Site\n9000,a\n3,b\n0.5,c\n1,d\n1,e\n")
    Path("plan.csv").write_text("day,from,to\nMo,a,e\nTu,b,d\n")
    run = cli("assess fork.txt -l 2 --values worth.csv --defense plan.csv --json")
    assert (
        run.err.splitlines()
        == run.json["read"]
        == [
            "worth.csv: Values from the column 'Load': 5 vertices, from 0.5 to 9,000. "
            "Vertices from the column 'Site'.",
            "plan.csv: 2 scans of 2 vertices, from the columns 'from' and 'to'. "
            "Set aside the column 'day' (labels).",
        ]
    )


@pytest.mark.parametrize(
    "command",
    ["solve", "info", "roster -n 3", "sweep", "fewest-teams --target 1/2", "ranges", "sample"],
)
def test_every_command_says_what_it_read(cli, command):
    Path("worth.csv").write_text("Site,Load\na,9\nb,3\nc,0\nd,1\ne,1\n")
    run = cli(f"{command} fork.txt -l 2 --values worth.csv --json")
    line = run.err.splitlines()[0]
    assert line.startswith("worth.csv: Values from the column 'Load': 5 vertices, from 0 to 9.")
    if command != "sample":  # It prints bare lists.
        assert (run.json[0] if isinstance(run.json, list) else run.json)["read"] == [line]
    if command == "solve":
        for flag in ("", "--independent"):
            assert cli(f"verify - {flag}", stdin=run.out.encode()).status == 0


@pytest.mark.parametrize("command", ["info", "batch -j 1"])
def test_the_flags_in_a_question_on_allowed_scans_pick_what_is_read(cli, command):
    Path("routes.csv").write_text("route,trip,stop\nN,1,a\nN,1,e\nN,2,c\nS,3,b\nS,3,d\n")
    line = f"{command} fork.txt --allowed routes.csv" + " --json" * (command == "info")
    question = "".join(vars(cli(line))[stream] for stream in ("out", "err"))
    choices = [" ".join(re.findall(FLAG, each)) for each in question.split("Or use")]
    found = [cli(f"{line} {flags}").json["read"][0].split(",")[0] for flags in choices]
    assert sorted(found) == [
        "routes.csv: 2 scans of 2 to 3 vertices",
        "routes.csv: 3 scans of 1 to 2 vertices",
    ]


def test_the_flags_of_a_routine_pick_its_reading(cli):
    Path("plan.csv").write_text("when,where,spare\nMo,a,c\nMo,e,c\nTu,b,c\nTu,d,c\n")
    Path("hits.csv").write_text("one,other\na,b\nc,b\n")
    run = cli(
        "assess fork.txt -l 2 --defense plan.csv --defense-layout long --defense-scan-column when "
        "--defense-vertex-column where --attack hits.csv --attack-vertex-column one --json"
    )
    assert (run.json["weakest"], run.json["upper"]) == (["c"], "1/2")


CASES = [(name, row) for name in ("inputs", "tables") for row in shared_rows(f"{name}/index.tsv")]


@pytest.mark.parametrize(("folder", "case"), CASES, ids=[row.get("kind") for _, row in CASES])
def test_an_input_that_was_once_misread_has_its_right_outcome(cli, monkeypatch, folder, case):
    monkeypatch.chdir(shared(folder))
    run = cli(case["command"])
    expected = dict(pair.split("=") for pair in case["expect"].split())
    is_right = not run.status and all(str(run.json[key]) == x for key, x in expected.items())
    says = re.search(case["word"], run.err, re.IGNORECASE)
    assert {
        "right": is_right,
        "right or ask": is_right or (run.status and says),
        "notice or ask": says and (is_right or (run.status and re.search(FLAG, run.err))),
        "notice or refuse": says,
        "refuse": run.status and says,
    }[case["outcome"]]


def test_assess_says_what_is_kept_and_what_is_never_scanned(cli):
    Path("edges.txt").write_text("a e\nb d\nc d\nd e\n")
    lines = cli("assess fork.txt --lam 2 --defense edges.txt --top 1").out.splitlines()
    assert lines[0] == "The defense keeps 75% of p*."
    assert lines[-1].split() == ["1/4", "(0.25)", "a,", "b,", "c"]
    assert cli("assess fork.txt -l 2 --defense -", stdin=b"a e\nb d\n").out.endswith("scanned: c\n")


def test_an_open_p_star_gives_only_a_least_share(cli):
    out = cli("assess fork.txt --lam 2 --defense fork.txt --method tight-cover").out
    assert out.startswith("The defense keeps at least 62.5% of p*.")


def test_a_stored_plan_is_assessed_under_values_and_can_be_saved(cli):
    Path("worth.txt").write_text("a 9\nb 3\nc 0\nd 1\ne 1\n")
    cli("solve fork.txt --lam 2 --output plan.json")
    run = cli("assess fork.txt -l 2 --values worth.txt --defense plan.json -o own.json --json")
    # The best loss is 1/(1/9 + 1/3) = 9/4, so p* is 3/4.
    assert (run.json["loss"], run.json["kept"], run.json["weakest"]) == ("6", "4/9", ["a"])
    first, second = records(cli("show own.json --vertices --csv --top 2"))
    assert (first["vertex"], first["value"], first["expected_loss"]) == ("a", "9.0", "6.0")
    assert (second["vertex"], second["expected_loss"]) == ("b", "2.0")


def test_show_marks_the_weakest_vertices_though_the_attack_spares_one(cli):
    cli("solve fork.txt --lam 2 --output plan.json")
    rows = records(cli("show plan.json --weakest --csv"))
    assert {row["vertex"] for row in rows if row["weakest"] == "yes"} == set("abce")
    assert {row["vertex"] for row in rows if float(row["attack"])} == set("abc")


def test_show_prints_every_vertex_of_a_long_scan(cli):
    nx.write_edgelist(nx.path_graph(40), "path.txt", data=False)
    cli("solve path.txt --lam 40 --output plan.json")
    assert cli("show plan.json").out.endswith(", ".join(map(str, range(40))) + "\n")
