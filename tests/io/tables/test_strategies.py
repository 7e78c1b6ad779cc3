import io
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import DefenseGame, FileFormatError
from csd_games.io.tables.strategies import read_attack, read_defense
from tests.io.samples import advice

pytestmark = pytest.mark.filterwarnings("ignore::csd_games.GraphFileWarning")

NAMED = DefenseGame(nx.path_graph(["New York", "b", "c", "d"]), 2)
NUMBERED = DefenseGame(nx.path_graph([1, 2, 3, 4]), 2)


def table(text, encoding="utf-8"):
    return io.BytesIO(text.encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        "{0},{1}\n{2},{3}\n{3},{2}\n",
        "scan,vertex_1,vertex_2\r\n1,{0},{1}\r\n2,{2},{3}\r\n3,{2},{3}\r\n",
        "1,{0},{1}\n2,{2},{3}\n3,{2},{3}\n",
        ",0,1\n0,{0},{1}\n1,{2},{3}\n2,{2},{3}\n",
        "Week 12\n\nTag;Von;Bis;Notiz\nMo;{0};{1};\nDi;{2};{3};nachts\nMi;{2};{3};\n",
        'day,from,to\n"Mon\nearly",{0},{1}\nTue,{2},{3}\nWed,{2},{3}\n',
        "day,from,to\n1,{0},{1}\n1,{2},{3}\n3,{2},{3}\n",
        "scan,probability,vertex_1,vertex_2\n1,0.3333333333333333,{0},{1}\n2,0.6666666666666666,{2},{3}",
        "{0};{1};0,33\n{2};{3};0,66\n",
        "1/3\t{0}\t{1}\n2/3\t{2}\t{3}\n",
        "from,to,share (%)\n{0},{1},33.3\n{2},{3},66.6\n",
        "from,to,p\n{0},{1},33.3%\n{2},{3},33.3%\n{3},{2},33.3%\n{1},{2},0%\n",
        "from,to,count\n{0},{1},2\n{2},{3},4\nTotal,,6\n",
        "day,from,to,visits\n-,-,-,per week\nMo,{0},{1},2\nTu,{2},{3},4\nSum,1,4,6\n",
        'from,to,count\n{0},{1},"1,000.0"\n{2},{3},"2,000"\n\nDrawn up by Ann\n',
        "from,to,count\n{0},{1},10 times\n{2},{3},20 times\n",
        "day,stop\nMo,{0}\nMo,{1}\nTu,{2}\nTu,{3}\nWe,{3}\nWe,{2}\n",
        "route,seq,stop,count\n1,1,{0},1\n1,2,{1},\n2,1,{2},2\n2,2,{3},2\n",
        "Day 1,Day 2,Day 3\n{0},{2},{3}\n{1},{3},{2}\n",
        "scan,{0},{1},{2},{3},count\nA,1,1,0,0,2\nB,0,0,1,1,4\n",
        "Mo: {0} -> {1}\nTu: {2} -> {3}\nWe: {3} -> {2}\n",
        "year,from,to\n2022,{0},{1}\n2022,{2},{3}\n2023,{2},{3}\n",
        'scan,count\n"{0}, {1}",2\n"{2}, {3}",4\n',
    ],
)
@pytest.mark.parametrize("game", [NAMED, NUMBERED])
def test_one_defense_in_many_layouts(text, game):
    a, b, c, d = game.vertices
    expected = {frozenset({a, b}): Fraction(1, 3), frozenset({c, d}): Fraction(2, 3)}
    for encoding in ("utf-8-sig", "utf-16"):
        assert read_defense(table(text.format(a, b, c, d), encoding), game) == expected


@pytest.mark.parametrize(
    "text",
    [
        "{0}\n{3}\n{3}\n{3}\n",
        "{0},0.25\n{3},0.75\n",
        "vertex;probability\n{3};75%\n{1};0\n{0};25%\n",
        "vertex,value,coverage,attack,expected_loss\n{0},1,0.5,0.25,0.5\n{3},1,0.5,0.75,0.5\n",
    ],
)
@pytest.mark.parametrize("game", [NAMED, NUMBERED])
def test_one_attack_in_many_layouts(text, game):
    a, _, _, d = game.vertices
    found = read_attack(table(text.format(*game.vertices)), game)
    assert found == {a: Fraction(1, 4), d: Fraction(3, 4)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no table"),
        ("x,y\nz,w\n", "No row names a vertex"),
        ("New Yrok,b\nc,d\n", "line 1: 'New Yrok' is no vertex of the graph. Is it 'New York'"),
        ("b,c\nx,y\n", "line 2: 'x' is no vertex"),
        ("b,c\nb,d\n", "line 2: .* not connected"),
        ("b,c\nc,c\n", "line 2: .* different vertices"),
        ("scan,vertex_1,vertex_2\n1,b,c\n2,d\n", "line 3: The row names 1 vertex"),
        ("b,c,d\n", "names 3 vertices, but a scan has λ = 2"),
        ("b,c,0.5\nc,d,0.25\n", "column 3. .* sum to 0.75"),
        ("u,v,p\nb,c,1\nc,d,\n", "^the stream, line 3: '' is no probability"),
        ("u,v,p\nb,c,1.5\nc,d,-0.5\n", "line 3: '-0.5' is no probability"),
        ("u,v,count\nb,c,1,000\nc,d,250\n", "line 2: The row has 4 cells"),
        ("u,v,often\nb,c,#REF!\nc,d,#REF!\n", "line 2: .* #REF!"),
        ("b,c\n#N/A,#N/A\nc,d\n", "line 2: .* #N/A"),
        ("round,team,u,v\n1,1,b,c\n1,2,c,d\n", "line 2: .* 2 rows.*--teams"),
        ("u,v,count\nb,c,0\n", "sum to 0"),
        ("b,c,0.5,0.2\nc,d,0.5,0.8\n", "--defense-column 3.*--defense-column 4"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(text, message):
    with pytest.raises(FileFormatError, match=message):
        read_defense(table(text), NAMED)


def test_a_first_row_that_could_be_a_misspelt_scan_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="Took 'x, y' as a header"):
        read_defense(table("x,y\nb,c\n"), NAMED)


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ('u,v,count\nb,c,"1,000"\nc,d,250\n', ["4/5", "1/251"]),
        ("u;v;count\nb;c;1.000\nc;d;250\n", ["1/251", "4/5"]),
        ("u,v,count\nb,c,1.125\nc,d,375\n", ["3/1003", "3/4"]),
        ("u,v,nights\nb,c,6\nc,d,2\n", ["3/4"]),
        ("u,v,May,June\nb,c,6,1\nc,d,2,1\n", ["3/4", "1/2"]),
    ],
)
def test_each_option_in_a_question_gives_its_reading(text, shares):
    with pytest.raises(FileFormatError, match="--defense-") as caught:
        read_defense(table(text), NAMED)
    defenses = [read_defense(table(text), NAMED, **each) for each in advice(str(caught.value))]
    assert [str(defense[frozenset("bc")]) for defense in defenses] == shares


@pytest.mark.parametrize(
    "text",
    [
        "round,team,vertex_1,vertex_2\n1,1,1,2\n1,2,3,4\n2,1,2,3\n2,2,1,2\n3,1,3,2\n3,2,2,1\n",
        "scan,p,team,vertex_1,vertex_2\n1,1/3,1,1,2\n1,1/3,2,3,4\n2,2/3,1,2,3\n2,,2,1,2\n",
        "round,team,stop\n1,1,1\n1,1,2\n1,2,3\n1,2,4\n2,1,2\n2,1,3\n2,2,1\n2,2,2\n"
        "3,1,3\n3,1,2\n3,2,2\n3,2,1\n",
        "crew,day,from,to,count\nA,Mo,1,2,1\nA,Tu,2,3,2\nB,Mo,3,4,1\nB,Tu,1,2,2\n",
    ],
)
def test_the_rows_of_a_round_are_one_move_of_the_teams(text):
    defense = read_defense(table(text), DefenseGame(NUMBERED.graph, 2, teams=2))
    assert defense == {
        frozenset({1, 2, 3, 4}): Fraction(1, 3),
        frozenset({1, 2, 3}): Fraction(2, 3),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("round,from,to\n1,1,2\n1,3,4\n2,2,3\n", "line 4: This round has 1 row"),
        ("1,2\n3,4\n", "headed 'round'"),
        ("round,p,from,to\n1,1,1,2\n1,0.5,3,4\n", "line 2: .* differ in probability"),
    ],
)
def test_rounds_that_are_unclear_are_refused(text, message):
    with pytest.raises(FileFormatError, match=message):
        read_defense(table(text), DefenseGame(NUMBERED.graph, 2, teams=2))
