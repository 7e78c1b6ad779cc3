"""EPANET and MATPOWER, and the formats that are named but not read."""

import math
import re
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import pytest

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


@pytest.mark.parametrize("units", ["", "[OPTIONS]\nUnits GPM\n", "[OPTIONS]\nUnits CMH\n"])
def test_a_water_network_keeps_its_demands_as_written_and_its_places(units):
    graph = read((units + WATER).encode("cp1252"))
    assert edges(graph) == "B-Brücke B-C Brücke-Lake"
    assert dict(graph.nodes(data="demand")) == {"Brücke": 0.1, "B": 0.3, "C": 0, "Lake": 0}
    assert nx.get_node_attributes(graph, "pos") == {"Lake": (0, 0), "B": (1.5, 2)}


@pytest.mark.parametrize(("name", "counts"), [("Net3", (97, 119)), ("ky4", (964, 1137))])
def test_the_networks_that_ship_with_wntr(name, counts):
    if not (wntr := find_spec("wntr")):
        pytest.skip("wntr is not installed")
    graph = read(next(Path(wntr.origin).parent.rglob(f"{name}.inp")).read_bytes())
    assert (len(graph), graph.size()) == counts


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "ky4", "made up"])
def test_the_mean_demand_is_wntr_s(name, tmp_path):
    wntr = pytest.importorskip("wntr")
    folder = Path(wntr.__file__).parent / "library/networks"
    text = (folder / f"{name.replace('made up', 'Net1')}.inp").read_text()
    if name == "made up":
        text = text.replace("[DEMANDS]", "[DEMANDS]\n11 5 odd ;homes\n11 7 ;shops\n12 3 odd")
        text = text.replace("[PATTERNS]", "[PATTERNS]\nodd 1 2\nodd 7\nday 2 3")
        text = re.sub(r"(?m)^ Pattern\s+1\s*$", " Pattern day", text)
        text = re.sub(r"Multiplier\s+1.0", "Multiplier 1.5", text)
    (path := tmp_path / "net.inp").write_text(text)
    model, graph = wntr.network.WaterNetworkModel(str(path)), read(text)
    gallons_a_minute = wntr.epanet.util.FlowUnits.GPM.factor
    # wntr's own average takes the first day alone, and Net2's patterns last 55 hours.
    step = model.options.time.pattern_timestep
    steps = math.lcm(*(len(pattern.multipliers) for _, pattern in model.patterns()))
    demands = wntr.metrics.expected_demand(model, 0, (steps - 1) * step, step)
    for junction, mean in demands.mean().items():
        found = graph.nodes[junction if junction in graph else int(junction)]["mean_demand"]
        assert float(found) == pytest.approx(mean / gallons_a_minute)


@pytest.mark.parametrize(
    ("more", "mean"),
    [
        ("", 0.3),
        ("[PATTERNS]\n1 1 1 2\n", 0.4),
        ("[PATTERNS]\n1 1 1 2\n[OPTIONS]\nPattern gone\nDemand Model PDA\n", 0.3),
        ("[PATTERNS]\nweek 1 0 0 0 0 0 0\n[OPTIONS]\nPATTERN week\n", Fraction(3, 70)),
        ("[OPTIONS]\nDemand Multiplier 5\n[DEMANDS]\nMULTIPLY 10\n", 3),
        ("[DEMANDS]\nB 1 gone\n", None),
        ("[PATTERNS]\n1 1 x\n", None),
        ("[OPTIONS]\nDemand Multiplier x\n", None),
    ],
)
def test_the_mean_demand_is_exact_and_the_graph_says_where_the_base_differs(more, mean):
    graph = read(WATER.replace("[END]", more + "[END]"))
    assert graph.nodes["B"].get("mean_demand") == mean
    assert ("mean_demand" in graph.graph.get("caution_demand", "")) == (mean != 0.3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[RESERVOIRS]", "[TANKS]"),
        ("100 0 Closed", "100 CV"),
        ("TCV 1", "PCV 50 0 curve"),
        ("3 B C", '"valve 3" B "C"'),
        (" B 1.5 2", " B 1.5 2\n Gone 3 4"),
        ("[END]\n", "[END]\n\0\0\1 [junk"),
        ("; Drawn in 1998", "[PATTERNS]\n day 1 2 ; \x01"),
        ("; Drawn in 1998", "Drawn in 1998"),
        ("[PIPES]", "[pipes] ; all"),
        ("[DEMANDS]", "[DEMANDS]\n MULTIPLY 1\n Lake 5"),
    ],
)
def test_what_epanet_opens_is_read(old, new):
    text = WATER.replace(old, new)
    assert nx.utils.graphs_equal(read(text, "net.inp"), read(WATER))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 B C", "3 B D", "line 13: An edge ends at 'D'"),
        ("3 B C", "1 B C", "line 13: Two links have the id '1'"),
        (" C 10", " B 10", "line 5: Two nodes have the id 'B'"),
        ("[VALVES]", "[VALVSE]", "line 12: EPANET has no section"),
        (" B 0.2", " B 0,2", "line 16: Expected a number"),
        (" B 0.2", " D 0.2", "line 16: The demand is at 'D'"),
    ],
)
def test_a_broken_water_network_is_refused(old, new, message):
    assert message in refusal(WATER.replace(old, new))


def test_a_link_that_epanet_passes_over_gets_a_notice():
    graph, notice = read_with_notice(WATER.replace(" 200 TCV 1", ""))
    assert (graph.degree["C"], "line 13" in notice) == (0, True)


def test_a_water_network_without_its_end_gets_a_notice():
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
def test_a_power_grid_has_its_branches_in_service_and_its_loads(text):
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
        (GRID + "mpc.branch(mpc.branch(:, 1) == 10, 11) = 0;\n", "line 13: The table"),
        (GRID + "if a >= 1, mpc.bus(find(abs(x) <= 2), BUS_TYPE) = 4; end\n", "line 13: The table"),
        (GRID + "K = 11;\nmpc.branch([1; 2], K) = 0;\n", "line 14: The table"),
        (GRID[:-9], "cut short"),
        (GRID.replace("20 30 0", "20 40 0"), "'40', which is no node"),
        (GRID.replace("21.7", "2*pi"), "Row 2 of mpc.bus"),
        ("function y = square(x)\ny = x^2;\n", "no table mpc.bus"),
    ],
)
def test_a_case_that_only_running_it_would_settle_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "code",
    [
        "mpc = scale_load(2, mpc);",
        "[mpc, more] = outage(mpc);",
        "mpc.bus(:, PD) = 2 * mpc.bus(:, PD);",
        "mpc.bus(mpc.bus(:, 1) ~= 10, 3) = 0;",
        "mpc.('branch') = [];",
        "eval('x');",
        "apply_outages",
        "apply_outages();",
        "mpc.('branch')(1, 11) = 0;",
        "mpc.bus(:, PD) .*= 2;",
    ],
)
def test_code_that_may_change_a_case_is_named_by_its_line(code):
    assert "line 13" in read_with_notice(f"{GRID}{code}\n")[1].lower()


def test_code_that_changes_nothing_read_gets_no_notice():
    code = "define_constants;\nV = mpc.bus(1, 10)';\nmpc.gen(:, 2) = 0;\nmpc.bus(2, 8) = 1;\nend\n"
    assert read_with_notice(GRID + code)[1] == read_with_notice(GRID)[1]


def test_an_isolated_bus_is_left_out_and_the_names_of_buses_are_labels():
    names = "mpc.bus_name = {\n 'Ely';\n 'King''s 50% }';\n 'Rye';\n};\n"
    graph, notice = read_with_notice(GRID.replace("30 1 1e2", "30 4 1e2") + names)
    assert dict(graph.nodes(data="label")) == {10: "Ely", 20: "King's 50% }"}
    assert (edges(graph), "1 bus of type 4" in notice) == ("10-20", True)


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
