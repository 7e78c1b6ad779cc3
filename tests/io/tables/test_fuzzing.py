"""Damaged tables of values and scans give a result or one of our errors, and nothing else."""

import random
from functools import partial

import networkx as nx
import pytest

from csd_games import DefenseGame, FileFormatError
from csd_games.io import read_scans, read_values
from csd_games.io.tables.scans.table import LAYOUTS
from csd_games.io.tables.strategies import read_attack, read_defense
from tests.io.graphs.test_fuzzing import damaged
from tests.io.samples import stream

pytestmark = pytest.mark.filterwarnings("ignore::csd_games.GraphFileWarning")

ROUNDS = 150
PATH = nx.path_graph([1, 2, 3])
TABLES = [
    'Loads\nRank,Bus,Load\n,,MW\n1,3,"1,200.5"\n2,1,4 MW\n3,2,-1/3\nTotal,,9\n',
    "1;0,5\n2;25%\n3;1.000\n",
    "round,share (%),team,vertex_1,vertex_2\n1,100,1,1,2\n1,100,2,2,3\n",
    'scan,count\n"1, 2",2\n2 3,1e2\n',
    "route,seq,stop\nA,1,1\nA,2,2\n,3,1\nB,1,3\n\nNotes:\n1,In May\n",
    "stop,A,B\n1,x,\n2,x,x\n3,,x\n",
    "route,1,2,3\nA,1,1,0\nB,0,1,1\n",
    "Route A,Route B\n1,2\n,3\n",
    'stop,lines\n1,"A, B"\n2,A\n3,B\n',
    "A: 1 -> 2\nB: [2 3]\n",
    '{"routes": [{"id": 1, "stops": [1, 2]}, [2, 3]]}',
    "t,2022,note\n1,12,401\n2,834 p\n3,5 kW\n___\nSource: us\n",
]
READERS = [
    lambda file: read_values(file, PATH, negative="zero"),
    lambda file: read_values(file, PATH, column=2, decimal="comma"),
    lambda file: read_scans(file, PATH),
    *(partial(read_scans, graph=PATH, layout=layout) for layout in LAYOUTS),
    lambda file: read_scans(file, PATH, vertex_column="2-3", scan_column=1),
    lambda file: read_attack(file, DefenseGame(PATH, 2)),
    lambda file: read_defense(file, DefenseGame(PATH, 2)),
    lambda file: read_defense(file, DefenseGame(PATH, 2, teams=2), "2"),
]


@pytest.mark.parametrize("text", TABLES)
def test_only_our_errors_escape(text):
    rng = random.Random(text)
    for _ in range(ROUNDS):
        data = damaged(text, rng)
        try:
            message = "file" if rng.choice(READERS)(stream(data)) else "an empty result"
        except FileFormatError as error:
            message = str(error)
        assert message.startswith("file"), data
