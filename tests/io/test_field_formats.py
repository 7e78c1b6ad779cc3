"""EPANET and MATPOWER, and the formats that are named but not read."""

import sys
from pathlib import Path

import networkx as nx
import pytest

from csd_games import MissingDependencyError
from tests.io.samples import edges, read, read_with_notice, refusal

WATER = """; Drawn in 1998
[JUNCTIONS]
 Brücke 10 0.1
 B 10 7 ; replaced below
 C 10
[RESERVOIRS]
 Lake 50
[PIPES]
 1 Brücke B 100 200 100 0 Closed
[PUMPS]
 2 Lake Brücke POWER 5
[VALVES]
 3 B C 200 TCV 1
[DEMANDS]
 B 0.1
 B 0.2
[RULES]
 whatever a later version allows
[COORDINATES]
 Lake 0 0
 B 1.5 2
[END]
"""
BUS, BRANCH = (
    "{} 1 {} 0 0 0 1 1 0 230 1 1.1 0.9".format,
    "{} {} 0 0.1 0 0 0 0 0 0 {} -360 360".format,
)
GRID = f"""function mpc = three
% mpc.bus = [ 1 2 3 ];
mpc.bus = [
  {BUS(10, 0)};  % the slack ];
  {BUS(20, 21.7)};
  {BUS(30, "1e2")};
];
mpc.branch = [
  {BRANCH(10, 20, 1)};
  {BRANCH(20, 30, 1)};
  {BRANCH(30, 10, 0)};
];
"""


@pytest.fixture
def wntr():
    return pytest.importorskip("wntr")


@pytest.fixture
def matpower():
    pytest.importorskip("matpowercaseframes")


@pytest.mark.parametrize("units", ["", "[OPTIONS]\nUnits GPM\n", "[OPTIONS]\nUnits CMH\n"])
def test_a_water_network_keeps_its_demands_as_written_and_its_places(wntr, units):
    graph = read((units + WATER).encode("cp1252"))
    assert edges(graph) == "B-Brücke B-C Brücke-Lake"
    assert dict(graph.nodes(data="demand")) == {"Brücke": 0.1, "B": 0.3, "C": 0, "Lake": 0}
    assert nx.get_node_attributes(graph, "pos") == {"Lake": (0, 0), "B": (1.5, 2)}


@pytest.mark.parametrize(("name", "counts"), [("Net3", (97, 119)), ("ky4", (964, 1137))])
def test_the_networks_that_ship_with_wntr(wntr, name, counts):
    graph = read(next(Path(wntr.__file__).parent.rglob(f"{name}.inp")).read_bytes())
    assert (len(graph), graph.size()) == counts


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 B C", "3 B D", "wntr cannot read"),
        ("1 Brücke B", "1 Brücke D", "at line 9"),
        ("3 B C", "1 B C", "line 13: Two links have the id '1'"),
        ("[VALVES]", "[VALVSE]", "at line 12"),
        (" 200 100 0 Closed", "", "wntr cannot read"),
    ],
)
def test_a_broken_water_network_is_refused(wntr, old, new, message):
    assert message in refusal(WATER.replace(old, new))


def test_a_water_network_without_its_end_gets_a_notice(wntr):
    assert "cut short" in read_with_notice(WATER[: WATER.index("[VALVES]")])[1]


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.replace("mpc", "grid"),
        GRID.replace("mpc.", "").replace("mpc =", "[baseMVA, bus, gen, branch] ="),
        GRID.replace(";\n  30", "; 30").replace(" 0 0 ", ", 0, 0, "),
        GRID.replace(" 0.1 ", " ... more\n 0.1 "),
        GRID + "%{\nmpc.branch = [];\n%}\nmpc.branch(:, [BR_R BR_X]) = 0;\n",
    ],
)
def test_a_power_grid_has_its_branches_in_service_and_its_loads(matpower, text):
    graph, notice = read_with_notice(text)
    assert edges(graph) == "10-20 20-30"
    assert dict(graph.nodes(data="load")) == {10: 0, 20: 21.7, 30: 100}
    assert "1 branch not in service" in notice


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID + "mpc.branch(3, BR_STATUS) = 1;\n", "line 13: The table 'branch' is cut short, or"),
        (GRID + "mpc.branch(1, :) = [];\n", "never run"),
        (GRID + "mpc.branch = [mpc.branch; more];\n", "never run"),
        (GRID[:-9], "cut short"),
        (GRID.replace("20 30 0", "20 40 0"), "'40', which is no node"),
        (GRID.replace("21.7", "2*pi"), "Row 2 of mpc.bus"),
        ("function y = square(x)\ny = x^2;\n", "no table mpc.bus"),
    ],
)
def test_a_case_that_only_running_it_would_settle_is_refused(matpower, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("text", "module", "extra"),
    [(WATER, "wntr.epanet.io", "epanet"), (GRID, "matpowercaseframes.reader", "matpower")],
)
def test_a_missing_library_names_its_extra(monkeypatch, text, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingDependencyError, match=rf"csd-games\[{extra}\]"):
        read(text)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("TNTP", "<NUMBER OF NODES> 2\n<END OF METADATA>\n1 2 ;\n"),
        ("SNDlib", "?SNDlib native format; type: network; version: 1.0\nNODES (\n a ( 1 2 )\n)\n"),
        ("SNDlib", '<?xml version="1.0"?>\n<network xmlns="http://sndlib.zib.de/network"/>'),
        ("SteinLib", "33D32945 STP File, STP Format Version 1.0\n"),
        ("SteinLib", "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1\nEND\n"),
        ("CX", '[{"numberVerification": []}, {"edges": [{"s": 1, "t": 2}]}]'),
        ("CX", '[{"nodes": [{"@id": 1}]}, {"edges": []}]'),
        ("XGMML", '<graph xmlns="http://www.cs.rpi.edu/XGMML"><node id="1"/></graph>'),
        ("Mermaid", "graph TD\n  a --> b\n"),
        ("SWMM", "[TITLE]\n[JUNCTIONS]\nJ 1\n[CONDUITS]\n"),
    ],
)
def test_a_known_format_that_is_not_read_is_named(kind, text):
    assert kind in refusal(text)


def test_an_edge_list_may_have_the_endings_of_these_formats():
    assert edges(read("1 2\n", "a.inp")) == edges(read("1 2\n", "a.m")) == "1-2"
