"""Tables of vertex values, and the numbers that graph files keep on their vertices."""

import csv
import json
import warnings
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import FileFormatError, GraphFileWarning
from csd_games.io import read_rows, read_values
from csd_games.io.options import ReadOptions
from csd_games.io.tables.values import Quantity, read_numbers
from tests.io.samples import advice, read, stream
from tests.oracles import shared

pytestmark = pytest.mark.filterwarnings("ignore::csd_games.GraphFileWarning")

TOWNS = nx.path_graph(["Köln", "São Paulo", "Ulm"])
WORTH = {"Köln": Fraction(1, 10), "São Paulo": 1200, "Ulm": 0}
TABLES = {
    "no header": "Köln,0.1\nSão Paulo,1200\nUlm,0\n",
    "any order": "value\tvertex\n0\tUlm\n1200\tSão Paulo\n.1\tKöln\n",
    "decimal commas": "Ort;Last\nKöln;0,1\nSão Paulo;1.200\nUlm;0,00\n",
    "quoted decimal commas": 'a,b\nKöln,"0,1"\nSão Paulo,"1 200,0"\nUlm,0\n',
    "spaces and decimal commas": 'Köln 0,1\n"São Paulo" 1200,0\nUlm 0,0\n',
    "thousands and dollars": 'town,cost\nKöln,$0.10\nSão Paulo,"$1,200.00"\nUlm,$0\n',
    "other spellings of numbers": "Köln: 10%\nSão Paulo: 1.2E+3\nUlm: 0/7\n",
    "a title and blank rows": "Loads, 2024\n\ntown,load\n,\nKöln,0.1\n\nSão Paulo,1200\nUlm,0\n",
    "names under Area": "Area,2022\nKöln,0.1\nSão Paulo,1200\nUlm,0\n",
    "a row of units": "town,load\n,MW\nKöln,0.1\nSão Paulo,1200\nUlm,0\n",
    "a year for a heading": "name,2024\nKöln,0.1\nSão Paulo,1200\nUlm,0\n",
    "a total": "town,load\nKöln,0.1\nSão Paulo,1200\nUlm,0\nTotal,1200.1\n",
    "a unit in each cell": "town,load\nKöln,0.1 MW\nSão Paulo,1200MW\nUlm,0\n",
    "a subtotal": "town,load\nKöln,0.1\nWest total,0.1\nSão Paulo,1200\nUlm,0\n\nAs of May\n",
    "two headers": "Info,,Values\ntown,note,load\nKöln,a,0.1\nSão Paulo,b,1200\nUlm,c,0\n",
    "pandas": ",town,load\n0,Köln,0.1\n1,São Paulo,1200\n2,Ulm,0\n",
    "R": '"town" "load"\n"1" "Köln" 0.1\n"2" "São Paulo" 1200\n"3" "Ulm" 0\n',
    "other columns": "id,town,x,y,load,note\n7,Köln,1,2,0.1\n8,São Paulo,3,4,1200,big\n9,Ulm,5,6,0",
    "a column headed value": "town,age,Value\nKöln,5,0.1\nSão Paulo,6,1200\nUlm,7,0\n",
    "a preamble": "Table,3\nAs of,2023\n\nOrt,2022\nKöln,0.1\nSão Paulo,1200\nUlm,0\n",
    "a line below the header": "TIME,2021/22\nGEO (Labels)\nKöln,0.1\nSão Paulo,1200\nUlm,0\n",
    "a column of years": "Ort;Jahr;Nr\nKöln;2022;0,1\nSão Paulo;2022;1200\nUlm;2022;0\n",
    "a source with a year": "town,load\nKöln,0.1\nSão Paulo,1200\nUlm,0\nSource: us, 2024\n",
    "footnotes": "a;b\nKöln;0,1\nSão Paulo;1200\nUlm;0\n____\n© Amt; 5; 2024\n1;Revised\n",
    "flags": "a\tb\nKöln\t0.1 p\nSão Paulo\t1200*\nUlm\t0 (e)\n",
    "flags in a column": "town,2022,\nKöln,0.1,p\nSão Paulo,1200,\nUlm,0,\n",
    "mixed units in the cells": "town,load\nKöln,0.1 kW\nSão Paulo,1.2 MW\nUlm,0\n",
    "a column of mixed units": "Köln,0.1,kW\nSão Paulo,1.2,MW\nUlm,0,W\n",
    "other units": "t,value,unit,U,unit\nKöln,0.1,t,1,V\nSão Paulo,1200,t,2,kV\nUlm,0,t,3,V",
    "names in another spelling": "KO\u0308LN,0.1\nSão\xa0Paulo,1200\nulm,0\n",
}


@pytest.mark.parametrize("layout", TABLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_as_people_save_it_gives_exact_values(layout, encoding):
    assert read_values(stream(TABLES[layout].encode(encoding)), TOWNS) == WORTH


@pytest.mark.parametrize(
    "text",
    [
        "0,2\n1,0\n2,1\n",
        "0,1\n0,2\n1,0\n2,1\n",
        ",load\n0,2\n1,0\n2,1\n",
        "value,vertex\n0,1\n1,2\n2,0\n",
        "Rank,Station,Value\n0,0,2\n1,2,1\n2,1,0\n",
        "position,Anlage,Load\n0,0,2\n1,2,1\n2,1,0\n",
        ",site,load\n0,2,1\n1,0,2\n2,1,0\n",
        "0.0 2.0\n1.0 0.0\n2.0 1.0\n",
    ],
)
def test_numbered_vertices_are_told_from_values_and_row_numbers(text):
    assert read_values(stream(text), nx.path_graph(3)) == {0: 2, 1: 0, 2: 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Köln,1\nUlm,2\n", "no value for 1 vertex: São Paulo"),
        ("Kölln,1\nSão Paulo,2\nUlm,3\n", "line 1: 'Kölln' is no vertex of the graph. Is it 'Köln"),
        ("Köln,1\nSão Paulo,2\nUlm,3\nKöln,1\n", "line 4: 'Köln' already has a value on line 1"),
        ("Köln,1\nSão Paulo,-2\nUlm,3\n", "line 2: The value of 'São Paulo' is negative"),
        ("Köln,NaN\nSão Paulo,2\nUlm,3\n", "line 1: The value of 'Köln' is 'NaN'"),
        ("Köln,1\nSão Paulo,1e999999999\nUlm,3\n", "Use a finite number"),
        ("Köln,1\nSão Paulo,\nUlm,3\n", "line 2: 'São Paulo' has no value"),
        ("Köln;1,5\nSão Paulo;2.5\nUlm;3\n", "line 1: The value of 'Köln' is '1,5'"),
        ("Köln\t1,250\nSão Paulo\t2\nUlm\t3\n", "could mark decimals or thousands"),
        ("a,b\nKöln,1,5\nSão Paulo,2\nUlm,3\n", "line 2: The row has 3 cells"),
        ("t,p,q\nKöln,1,5\nSão Paulo,2,6\nUlm,3,7\n", "--values-column q"),
        ("t,load\nKöln,1 MW\nSão Paulo,2 kV\nUlm,3 MW\n", "line 3: The unit is 'kV' here"),
        ("t,load\nKöln,1k\nSão Paulo,2\nUlm,3\n", "line 3: The unit is left out here"),
        ("t,value,unit\nKöln,1,thousands\nSão Paulo,2,units\nUlm,3,units\n", "in one unit"),
        ("t,value,UNIT_MULT\nKöln,1,3\nSão Paulo,2,0\nUlm,3,0\n", "in one unit"),
        ("t,Year,Staff\nKöln,2021,x\nSão Paulo,2021,:\nUlm,2021,3\n", "suppressed figure"),
        ("t,Year,Staff\nKöln,2021,secret\nSão Paulo,2021,secret\nUlm,2021,secret\n", "-column"),
        ("t,load\nKöln,1\nSão Paulo,2\nUlm,3\nBonn,4\n", "line 5: 'Bonn' is no vertex"),
        ("t,load\nKöln,1\nSource: us\nSão Paulo,2\nUlm,3\n", "line 3: 'Source: us' is no vertex"),
        ("t,load\n#N/A,5\nKöln,1\nSão Paulo,2\nUlm,3\n", "line 2: A cell holds the error #N/A"),
        ("t,homes,value\nKöln,1,\nSão Paulo,2,\nUlm,3,\n", "line 2: 'Köln' has no value"),
        *(
            (f"t,kV,Last\nKöln,1,{x}\nSão Paulo,2,{x}\nUlm,3,{x}\n", "--values-column Last")
            for x in ("#WERT!", "n/a", "", "=B2*2", "~5", "EUR 5", "5-10", "5 k€", "R$ 5", "####")
        ),
        *(
            (f"t,load,in\nKöln,1,{one}\nSão Paulo,2,{other}\nUlm,3,{one}\n", "in one unit")
            for one, other in [("megawatts", "kilowatts"), ("SEK", "EUR"), ("in MW", "")]
        ),
        ("t,load\nKöln,1.2B\nSão Paulo,200\nUlm,3\n", "in one unit"),
        ("t,share\nKöln,12%\nSão Paulo,45\nUlm,3%\n", "line 3: '45' has no % sign"),
        ("t,Vuosi,Määrä\nKöln,2020,salattu\nSão Paulo,2021,salattu\nUlm,2022,5\n", "-column"),
        ("t,km2,Staff\nKöln,1,C\nSão Paulo,2,C\nUlm,3,C\n", "--values-column Staff"),
        ("t,Number,Rate\nKöln,3,0.5\nSão Paulo,834,9\nUlm,7903,2\n", "--values-column Number"),
        ("t,Number,Rate\nKöln,310,0.5\nSão Paulo,420,9\nUlm,555,2\n", "--values-column Number"),
        ("t,Value,Number\nKöln,2022,5\nSão Paulo,2022,9\nUlm,2022,2\n", "--values-column Number"),
        ("t,x,z\nKöln,1,5\nSão Paulo,7,9\nUlm,4,2\n", "--values-column x"),
        ("t,load\nKöln,1.2 b\nSão Paulo,200\nUlm,3\n", "in one unit"),
        ("1\n2\n3\n", "No row gives a vertex"),
        ("\n", "holds no table"),
    ],
)
def test_a_bad_table_gets_its_line_and_cause(text, message):
    with pytest.raises(FileFormatError, match=r"^loads\.csv") as caught:
        read_values(stream(text, "loads.csv"), TOWNS)
    assert message in str(caught.value)


def test_row_numbers_do_not_stand_in_for_vertices_that_are_numbered_otherwise():
    with pytest.raises(FileFormatError, match="'3' is no vertex"):
        read_values(stream(",vertex,value\n0,1,5\n1,2,6\n2,3,7\n"), nx.path_graph(3))


@pytest.mark.parametrize("column", ["Q", 3])
def test_a_column_is_picked_by_name_or_number(column):
    text = "t,p,q\nKöln,1,0.1\nSão Paulo,2,1200\nUlm,3,0\n"
    assert read_values(stream(text), TOWNS, column=column) == WORTH


def test_a_guess_is_reported_and_a_plain_table_is_not():
    with pytest.warns(GraphFileWarning, match="'1,250' as a decimal"):
        assert read_values(stream("a;1,250\n"), nx.empty_graph("a")) == {"a": Fraction(5, 4)}
    with warnings.catch_warnings(action="error"):
        assert read_values(stream("a,1.250\n"), nx.empty_graph("a")) == {"a": Fraction(5, 4)}


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("Nr,Anlage,Value\n0,2,30\n1,0,20\n2,1,10\n", [[30, 20, 10], [20, 10, 30]]),
        ("Bus,kV,Load\n0,110,4 MW\n1,20,5 MW\n2,20,6 MW\n", [[110, 20, 20], [4, 5, 6]]),
        ("0;1.500\n1;250\n2;0\n", [[1.5, 250, 0], [1500, 250, 0]]),
        ("0\t1,500\n1\t250\n2\t0\n", [[1500, 250, 0], [1.5, 250, 0]]),
        ("town,Number,Rate\n0,90,1.5\n1,7,2\n2,40,3\n", [[90, 7, 40], [1.5, 2, 3]]),
        ("town,Order,Rate\n0,9000,1.5\n1,7,2\n2,40,3\n", [[9000, 7, 40], [1.5, 2, 3]]),
        ("town,Class,Rate\n0,9000,1.5\n1,7,2\n2,40,3\n", [[9000, 7, 40], [1.5, 2, 3]]),
        ("0,12.401\n1,834\n2,0\n", [[Fraction("12.401"), 834, 0], [12401, 834, 0]]),
        ("Ort\tKunden\n0\t1.500\n1\t2.250\n2\t0\n", [[1.5, 2.25, 0], [1500, 2250, 0]]),
        (
            "Ort\tload\n0\t1.500\n1\t2.250\n2\t0\n".encode("utf-16"),
            [[1.5, 2.25, 0], [1500, 2250, 0]],
        ),
        ("0,-4\n1,5\n2,6\n", [[0, 5, 6], [4, 5, 6]]),
    ],
)
def test_each_option_in_a_question_gives_its_reading(text, readings):
    with pytest.raises(FileFormatError, match="--values-") as caught:
        read_values(stream(text), nx.path_graph(3))
    found = [read_values(stream(text), nx.path_graph(3), **o) for o in advice(str(caught.value))]
    assert [list(values.values()) for values in found] == readings


@pytest.mark.parametrize(
    "text",
    [
        "Rank,Value\n0,30\n1,20\n2,10\n",
        ",Station,Value\n0,Ely,30\n1,Rye,20\n2,Ayr,10\n",
        "Nr,Anlage,Value\n0,2,30\n1,0,20\n2,11,10\n",
    ],
)
def test_a_column_that_counts_the_rows_does_not_stand_in_for_the_vertices(text):
    with pytest.raises(FileFormatError, match="--values-vertex-column"):
        read_values(stream(text), nx.path_graph(3))


@pytest.mark.parametrize(
    "text",
    [
        "site,value,note\n0,12,401\n1,834,new\n2,1,000\n",
        "site,value,year,note\n0,12,401,2022\n1,834,2022\n2,1,000,2022\n",
        "site value note\n0 12 401\n1 834\n2 1 000\n",
        "site,area,value,note\n0,5,250,12401\n1,7000,834\n2,9,100,1000\n",
    ],
)
def test_a_number_that_spills_into_a_spare_column_is_asked_about(text):
    with pytest.raises(FileFormatError, match="cut in two") as caught:
        read_values(stream(text), nx.path_graph(3))
    values = read_values(stream(text), nx.path_graph(3), **advice(str(caught.value))[0])
    assert values == {0: 12401, 1: 834, 2: 1000}


def test_a_decimal_comma_that_spills_is_asked_about():
    text = "site,value,region\n0,12,5\n1,8\n2,4,25\n"
    with pytest.raises(FileFormatError, match="'12,5' could be one number"):
        read_values(stream(text), nx.path_graph(3))
    assert read_values(stream(text), nx.path_graph(3), decimal="comma") == {0: 12.5, 1: 8, 2: 4.25}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("town,year\n0,2022\n1,2022\n2,2022\n", "looks like a year"),
        ("town,founded\n0,1990\n1,2022\n2,2001\n", "looks like a year"),
        ("town,code\n0,4711\n1,4020\n2,5020\n", "seems to hold identifiers"),
        ("town,value,unit\n0,5,barrels\n1,6,drums\n2,7,drums\n", "Did not convert"),
        ("town,value,region\n0,12,401\n1,1,834\n2,7,903\n", "'12,401' as two cells"),
        ("town,value\n0,12.401\n1,8\n2,7.903\n", "as a decimal, not as thousands"),
        ("town,value\n0,12.4\n1,834\n2,7.903\n", "'7.903' as a decimal, not as thousands"),
    ],
)
def test_an_odd_reading_without_a_rival_gets_a_note(text, words):
    with pytest.warns(GraphFileWarning, match=words):
        read_values(stream(text), nx.path_graph(3))


def test_other_numbers_keep_their_sign_and_are_called_by_their_own_name():
    def read_gains(text):
        wanted = Quantity("gain", "gains", "net gain", True, fault=lambda x: "is {}!" * (x > 9))
        return read_numbers(stream(text), nx.path_graph(2), [wanted], ReadOptions(prefix="gain-"))

    assert read_gains("site,value,Net_Gain\n0,5,-1\n1,6,2\n") == [{0: -1, 1: 2}]
    for text, message in [
        ("site,value\n0,5\n1,6\n", "no column 'net gain' .* Head one column so"),
        ("site,net gain\n0,5\n1,60\n", "The gain of '1' is 60!"),
        ("site;net gain\n0;5\n1;1,250\n", "--gain-decimal"),
    ]:
        with pytest.raises(FileFormatError, match=message):
            read_gains(text)


def test_removed_vertices_may_be_listed_or_not():
    for text in ("0,1\n1,2\n", "7,n/a\n0,1\n1,2\n"):
        assert read_values(stream(text), nx.path_graph(2), ignored=[7]) == {0: 1, 1: 2}


def test_the_tables_of_real_networks_agree_with_the_csv_module():
    paths = list(shared("valued").glob("*.csv"))
    assert paths
    for path in paths:
        _, *rows = csv.reader(path.read_text().splitlines())
        graph = nx.read_edgelist(path.with_suffix(".edges"), nodetype=int)
        assert read_values(path, graph) == {int(name): Fraction(value) for name, value in rows}


def test_rows_keep_their_title_and_lose_blanks_and_comments():
    data = 'Plan\r\n# note\r\n\r\nscan;share\r\n"a; b";0,5;\r\n'.encode("utf-16")
    assert read_rows(stream(data)) == [["Plan"], ["scan", "share"], ["a; b", "0,5"]]


WRITERS = {
    "GML": nx.write_gml,
    "GraphML": nx.write_graphml,
    "GEXF": nx.write_gexf,
    "JSON": lambda graph, file: file.write(json.dumps(nx.node_link_data(graph)).encode()),
    "DOT": lambda graph, file: file.write(nx.nx_pydot.to_pydot(graph).to_string().encode()),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_the_numbers_that_networkx_puts_on_vertices_come_back(writer):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, loads := {"a": 0.1, "b": 1e-7, "c": 2.5}, "peakLoad")
    nx.set_node_attributes(graph, users := {"a": 10**18 + 1, "c": 0}, "users")
    nx.set_node_attributes(graph, "pump", "kind")
    WRITERS[writer](graph, file := stream(b""))
    back = read(file.getvalue())
    assert nx.get_node_attributes(back, "peakLoad") == loads
    assert nx.get_node_attributes(back, "users") == users
    assert not nx.get_node_attributes(back, "kind")


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><key id="k" for="node" attr.name="weight"><default>2</default></key><graph>'
        '<node id="1"/><node id="2"><data key="k">5</data></node></graph></graphml>',
        '<gexf><graph><attributes class="node"><attribute id="0" title="weight"><default>2'
        '</default></attribute></attributes><node id="1"/><node id="2">'
        '<attvalue for="0" value="5"/></node></graph></gexf>',
        "graph { node [weight=2] 1; { node [weight=9] 1 2 } 2 [weight=5] }",
        "*Vertices 2\n*Vector weight\n*Vertices 2\n2\n5\n",
        "*Vertices 2\n1 1 0.0 0.0 ellipse weight 2\n2 2 0.0 0.0 ellipse weight 5\n",
        "p edge 2 0\nn 1 2\nn 2 5\n",
        "2 1 10\n2 2\n5 1\n",
    ],
)
def test_defaults_and_each_format_s_own_place_for_numbers_count(text):
    assert nx.get_node_attributes(read(text, "a.graph"), "weight") == {1: 2, 2: 5}


def test_a_decimal_that_no_float_holds_stays_exact():
    graph = read("graph [ node [ id 1 load 0.10000000000000000001 ] ]")
    assert graph.nodes[1]["load"] == Fraction(10**19 + 1, 10**20)
