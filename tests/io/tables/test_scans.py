"""Tables of allowed scans."""

import json
import logging

import networkx as nx
import pytest

from csd_games import FileFormatError, GraphFileWarning, InvalidValueError
from csd_games.io import read_scans
from csd_games.io.tables.scans.allowed import read_ordered_scans
from csd_games.io.tables.scans.choice import Stated
from tests.io.samples import choices, stream, workbook, zipped

pytestmark = pytest.mark.filterwarnings("ignore::csd_games.GraphFileWarning")

GRAPHS = [nx.path_graph(["New York", "b", "c", "d"]), nx.path_graph([1, 2, 3, 4])]
PATH = nx.path_graph(range(1, 10))


def sets(text, graph=PATH, **options):
    return " ".join(
        "".join(map(str, sorted(s))) for s in read_scans(stream(text), graph, **options)
    )


@pytest.mark.parametrize(
    "text",
    [
        "{0},{2}\n{1}\n{3},{2},{1}\n",
        "scan,vertex_1,vertex_2,vertex_3\n1,{0},{2},\n2,{1},,\n3,{3},{2},{1}\n",
        "route,stops\n1,{0},{2}\n2,{1}\n3,{3},{2},{1}\n",
        "north;{0};{2}\nmiddle;{1}\nsouth;{3};{2};{1}\n",
        'Camera,Sites,Cost,Note\nX,"{0},{2}",2,old\nY,{1},1,\nZ,{3}; {2}; {1},4,\nTotal,,7\n',
        ",0,1,2\n0,{0},{2},\n1,{1},,\n2,{3},{2},{1}\n",
        "Stop 1\tStop 2\tStop 3\n{0}\t{2}\n{1}\n{3}\t{2}\t{1}\n",
        "route,stops,length_km\nA,{0} - {2},3\nB,{1},1\nC,{3} - {2} - {1},1\n",
        "{0},{2},{0}\n{1}\n{3},{2},{1},{2},{3}\n",
        "Route 1: {0}, {2}\nRoute 2: {1}\nRoute 3: {3}, {2}, {1}\nSource: the city\n",
        "1. {0}, {2}\n2. {1}\n3. {3}, {2}, {1}\n",
        "{0} ->\n  {2}\n{1}\n{3} -> {2} ->\n  {1}\n",
        "Red:\n  - {0}\n  - {2}\nBlue:\n  - {1}\n\nGold:\n{3}, {2}, {1}\n",
        "Red: {0} and {2}.\nBlue: {1}.\nGold: {3}, {2} and {1}.\n",
        "Trams 2024, north\n\n{0},{2},{0}\n{1}\n{3},{2},{1}\n",
        "stop,A,B,C\n{0},T,F,F\n{1},F,T,T\n{2},T,F,T\n{3},F,F,T\n",
        "{0} -> {2}\n{1}\n{3}→{2}→{1}\n",
        "N,[{0!r} {2!r}]\nM,[{1!r}]\nS,[{3!r}, {2!r}, {1!r}]\n",
        "[[{0!r}, {2!r}], [{1!r}], [{3!r}, {2!r}, {1!r}]]",
        "line,station\nA,{0}\nB,{1}\nA,{2}\nC,{3}\nC,{2}\nC,{1}\n",
        "Linie;Nr;Haltestelle\n1;1;{0}\n;2;{2}\n2;1;{1}\n3;1;{3}\n;2;{2}\n;3;{1}\n",
        "Route A,Route B,Express\n{0},{1},{3}\n{2},,{2}\n,,{1}\n",
        'stop,lines\n{0},A\n{1},"B, C"\n{2},"A, C"\n{3},C\n',
        "stop,A,B,C,Total\n{0},x,,,1\n{1},,x,x,2\n{2},x,,x,2\n{3},,,x,1\nTotal,2,1,3,6\n",
        "stop,A,B,C\n{0},7:00,,\n{1},,8:00,9:20\n{2},7:10,,9:10\n{3},,,9:00\n",
        "Cover, 2024\nroute,{0},{1},{2},{3},km\nA,1,0,1,0,1\nB,0,1,0,0,1\nC,0,1,1,1,4\n",
    ],
)
@pytest.mark.parametrize("graph", GRAPHS)
def test_one_list_in_many_layouts(text, graph):
    a, b, c, d = graph
    assert read_scans(stream(text.format(*graph)), graph) == [{a, c}, {b}, {b, c, d}]


@pytest.mark.parametrize(
    "value",
    [
        [[1, 2], [2, 9], [3, 4, 5]],
        {"1": [1, 2], "2": [2, 9], "3": [3, 4, 5]},
        {"nodes": [1, 2, 3], "routes": [[1, 2], [2, 9], [3, 4, 5]]},
        {"city": "Ely", "routes": [{"id": 7, "stops": s} for s in ([1, 2], [2, 9], [3, 4, 5])]},
        [{"route": route, "stop": stop} for route, stop in zip("AABBCCC", "1229345", strict=True)],
        [[int(v in scan) for v in PATH] for scan in ([1, 2], [2, 9], [3, 4, 5])],
    ],
)
@pytest.mark.parametrize("indent", [None, 1])
def test_json_in_its_usual_shapes(value, indent):
    assert sets(json.dumps(value, indent=indent)) == "12 29 345"


STOP_TIMES = (
    "trip_id,arrival_time,stop_id,stop_sequence,stop_headsign,pickup_type,timepoint\n"
    "1,07:10:00,2,20,2,0,1\n1,07:00:00,3,5,2,1,1\n2,08:00:00,6,1,4,0,1\n2,08:10:00,4,2,4,1,0\n"
)


@pytest.mark.parametrize(
    "data", [STOP_TIMES, zipped({"agency.txt": "id\n1\n", "feed/stop_times.txt": STOP_TIMES})]
)
def test_the_stops_of_a_trip_come_in_the_order_of_their_sequence(data):
    assert read_ordered_scans(stream(data), PATH, None, Stated()) == [(3, 2), (6, 4)]


@pytest.mark.parametrize(
    "text", ["3,1,2,3\n", "route,from,to\nA,3,1\nA,1,2\n", "scan,1,2,3,4\nA,2,3,1,0\n"]
)
def test_stops_keep_the_order_in_which_they_are_given(text):
    assert read_ordered_scans(stream(text), PATH, None, Stated()) == [(3, 1, 2)]


@pytest.mark.parametrize(
    ("text", "scans"),
    [
        ("sensor;coverage\nA;5,0\nB;5,6\n", [{5, 0}, {5, 6}]),
        ("sensor;coverage\n1;101 102\n2;150 151\n", [{101, 102}, {150, 151}]),
        ("from;to\n5,0;6,0\n", [{5, 6}]),
    ],
)
def test_a_list_may_look_like_one_number(text, scans):
    assert read_scans(stream(text), nx.path_graph(200)) == scans


def test_columns_of_small_numbers_are_no_matrix():
    assert sets("Line A,Line B,Line C\n6,2,3\n7,1,2\n8,3,1\n9,,\n") == "6789 123 123"
    assert sets("North,South,East\n6,2,3\n7,1,2\n8,3,1\n9,,\n", layout="columns")
    with pytest.raises(FileFormatError, match="a column for each scan"):
        sets("North,South,East\n6,2,3\n7,1,2\n8,3,1\n9,,\n")


def test_a_sheet_may_merge_the_name_of_a_route_over_its_stops():
    rows = [["Route", "Stop"], ["A", 1], [None, 2], ["B", 3], [None, 9]]
    merged = '<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="A4:A5"/></mergeCells>'
    assert sets(workbook(after=merged, Routes=rows)) == "12 39"


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("sensor,vertex 1,vertex 2\n1,2,3\n2,3,4\n", {"123 234", "23 34"}),
        ("stops,times\n2 3,1 2\n4 5 6,1 2 3\n", {"123 123456", "23 456"}),
        ("1,2,1\n2,3,4\n", {"12 234", "12 34"}),
        ("route,stops,Kesto\nA,1 2,7\nB,3 4,9\n", {"127 349", "12 34"}),
        ("1,5,6\n2,7,8\n3,8,9\n", {"156 278 389", "56 78 89"}),
        ("1,5\n1,6\n2,1\n2,8\n", {"15 16 12 28", "56 18"}),
        ("A,1,2\nA,2,3\nB,5,6\n", {"12 23 56", "123 56"}),
        ("route,stops\nA,1 2 3\nA,5 6 7\n", {"123 567", "123567"}),
        ("route,way,stop\nA,N,1\nA,N,2\nA,S,2\nA,S,1\nA,S,3\n", {"123", "12 123"}),
        ("Red,Blue\n1,5\n2,7\n3,9\n", {"15 27 39", "123 579"}),
        ("1\n2\n\n3\n4\n", {"1 2 3 4", "12 34"}),
        ("vertex,district\n1,N\n2,N\n3,S\n", {"1 2 3", "12 3"}),
        ("year,stop\n2021,1\n2021,2\n2022,2\n2022,3\n", {"1 2 2 3", "12 23"}),
        ("stop,active\n1,no\n5,yes\n1,yes\n7,no\n", {"1 5 1 7", "17 15"}),
        ("stop,region\n7,E\n1,S\n2,S\n2,N\n3,N\n", {"7 1 2 2 3", "7 12 23"}),
        ("route,stops,buses\nA,1 2,7\nB,3 4,9\n", {"127 349", "12 34"}),
        ('{"7": [1, 2], "9": [3, 4]}', {"127 349", "12 34"}),
        (
            "from,to,colour\n1,2,R\n4,5,B\n7,8,G\n2,3,R\n5,6,B\n8,9,G\n",
            {"12 45 78 23 56 89", "123 456 789"},
        ),
        ("time,Route A,Route B\nam,1,5\nnoon,2,7\npm,3,9\n", {"15 27 39", "123 579"}),
        ("seq,from,to\n1,1,2\n2,2,3\n1,5,6\n2,6,7\n", {"12 23 56 67", "123 567"}),
        ("1-2-3, 5-6-7\n", {"123567", "123 567"}),
        ("site,zone\n1,2 3\n5,6 7\n", {"1 5", "123 567"}),
        ("id,1,2,3\n1,1,1,0\n2,0,1,0\n3,0,1,1\n", {"12 2 23", "1 123 3"}),
    ],
)
def test_a_question_shows_each_reading_with_the_options_that_give_it(text, readings):
    with pytest.raises(FileFormatError, match="not clear which reading") as caught:
        sets(text)
    assert {sets(text, **options) for options in choices(str(caught.value))} == readings


@pytest.mark.parametrize(
    ("text", "scans"),
    [
        ("1,2,3\n2,3,4\n3,4,5\n", "123 234 345"),
        ("1,3\n1,4\n2,4\n2,6\n", "13 14 24 26"),
        ("Person,Friend\n1,2\n2,1\n2,3\n", "12 12 23"),
        ("site,neighbors\n1,2,7\n2,5\n", "127 25"),
        ("x,y,z\n1,5,9\n4,2,7\n", "159 247"),
        ("route,variant,stops\nA,day,1 2 3\nA,night,3 4 5\n", "123 345"),
        ("zone,from,to\nA,1,2\nA,5,6\nB,8,9\n", "12 56 89"),
        ("site,covers\n7,8 9\n5,6 8\n", "789 568"),
        ("date,stop\n2024-03-01,1\n2024-03-01,2\n2024-03-02,2\n2024-03-02,3\n", "12 23"),
        ("v1,v2,v3,active\n5,2,3,no\n3,7,2,yes\n1,4,6,yes\n", "235 237 146"),
        ("Route A,Route B,Remarks\n1,5,new\n2,7,new\n3,9,old\n", "123 579"),
        ("stop,A,B,C\n1,1e+00,1,0\n2,1.0e+00,0,1\n3,0.0e+00,1,1\n", "12 13 23"),
        ("[1 2\n 3]\n[5 6\n 7]\n", "123 567"),
        ("route,leg\nA,1 to 2\nA,2 to 3\nB,5 to 6\n", "123 56"),
        ("- [1, 2]\n- [4, 5, 6]\n", "12 456"),
        ("active,stop1,stop2,stop3\nno,1,2,3\nyes,5,6,7\n", "123 567"),
        ("Red,1,2\nBlue,2,3\nGreen,3,4\nGrey,8,9\n", "12 23 34 89"),  # 9 is the sum above it.
        ("line,stops,km\nA,1 2,2\nB,4 5,3\nC,7 8,4\nAlle,,9\n", "12 45 78"),
        ("id,stop,region\nRoute 1,4,East\nRoute 2,5,East\nRoute 3,4,West\n", "4 5 4"),
    ],
)
def test_plain_rows_get_no_question_for_looking_like_something_else(text, scans):
    assert sets(text) == scans


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n2,3,Xx\n4\n", "line 2: 'Xx' is no vertex"),
        ("2 3 -1\n4 3 2 -1\n", "line 1: '-1' is no vertex"),
        ("11,2\n2,3\n4\n", "line 1: '11' is no vertex"),
        ("1,2\n3,3\n", "line 2: A scan has different vertices"),
        ("1,2\n1,2,3,4\n", "line 2: The row names 4 vertices, but a scan has from 1 to 3"),
        ("scan,vertex\nA,1\nB,\nC,2\n", "line 3: The row names 0 vertices"),
        ("scan,vertex\nA,1\nA,2\nB,3\nB,44\n", "line 5: '44' is no vertex"),
        ("scan,vertex\nA,1\nA,2\nA,3\nA,4\n", "line 2: The scan that starts here has 4 vertices"),
        ("route,stops,km\nA,1,2,3\nB,3,4,1\n", "line 2: The row has 4 cells"),
        ("Red 1,2\nBlue 3,4\n", "could be a label, or a label and a vertex"),
        ("1-3\n2-4\n", "or stand for all between"),
        ("route,1,2,3,Xx\nA,1,1,0,0\nB,0,1,0,1\nC,0,1,1,0\n", "line 1: 'Xx' is no vertex"),
        ("stop,A,B,C\n1,1,0,1\n2,0,1,0\n3,1,?,0\n4,0,1,1\n", r"line 4: .* '\?'"),
        ("stop,A,B,C\n1,1,0,2\n2,0,1,2\n3,1,1,0\n4,0,1,0\n", "has the cell '2'"),
        ("Monday:\n1,2\n3,4\nFriday:\n2,3\n", "is no vertex"),
        ("route,stop,on\nA,2,1\nA,3,0\nB,2,0\nB,3,1\n", "'on' may say which of them count"),
        ("1,0,1\n0,1,1\n", "incidence matrix without names"),
        ("[[1, 2], [3, 44]]", "^file: '44' is no vertex"),
        ("[[1, 2], [3, null]]", "JSON is no list of scans"),
    ],
)
def test_a_faulty_list_is_refused_with_its_cause(text, message):
    with pytest.raises(FileFormatError, match=message):
        read_scans(stream(text), GRAPHS[1], lam=3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layout": "wide"}, "--allowed-layout wide.* Use one of: rows"),
        ({"layout": "rows", "scan_column": 1}, "does not go with"),
        ({"layout": "matrix"}, "does not have a matrix"),
        ({"vertex_column": "halt"}, "no column 'halt'.*--allowed-vertex-column"),
        ({"vertex_column": "2-7"}, "no columns 2-7"),
        ({"vertex_column": 1, "scan_column": 1}, "both"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, message):
    with pytest.raises((FileFormatError, InvalidValueError), match=message):
        sets("route,stop\nA,1\nA,2\n", **options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n2\n3\n", "just one vertex"),
        ("1,2,3,4\n", "holds every vertex"),
        ("stop,Red,Blue,Mile\n1,1,0,0\n2,1,1,0\n3,0,1,1\n4,0,0,1\n", "Left out the column 'Mile'"),
        ("1,2,3\n3,4,NA\n", "'NA' as empty"),
    ],
)
def test_an_odd_reading_without_a_rival_gets_a_note(text, words):
    with pytest.warns(GraphFileWarning, match=words):
        read_scans(stream(text), GRAPHS[1])


def test_the_line_on_what_was_read_accounts_for_every_column(caplog):
    with caplog.at_level(logging.INFO, "csd_games.io"):
        sets("route,year,seq,stop,note\nA,2022,1,1,\nA,2022,2,2,new\nB,2022,1,3,\n")
    assert caplog.messages == [
        "file: 2 scans of 1 to 2 vertices, from the column 'stop', with a row for each stop or "
        "leg, grouped by the column 'route', in the order of the column 'seq'. "
        "Set aside the column 'year' (years), the column 'note' (notes)."
    ]
