"""One game, written in many layouts, gives that game or a question, and never another game.

The vertices are small numbers, so that the extra columns of years, ranks, lengths and labels look
like vertices or values. The headings are in English, German, and Finnish, which no reader knows.
"""

import csv
import io
import random

import networkx as nx
import pytest

from csd_games import FileFormatError
from csd_games.io import read_scans, read_values
from tests.io.samples import advice, choices, stream

pytestmark = pytest.mark.filterwarnings("ignore::csd_games.GraphFileWarning")

ROUNDS = 40
LANGUAGES = {
    "English": "route stop stops seq from to year rank length operator number",
    "German": "Linie Halt Halte Folge Von Nach Jahr Rang Länge Betreiber Anzahl",
    "Finnish": "Reitti Asema Asemat Järjestys Mistä Mihin Vuosi Sija Pituus Yhtiö Määrä",
}


def random_game(rng):
    graph = nx.connected_watts_strogatz_graph(
        rng.choice([8, 12]), rng.choice([2, 4]), 0.3, seed=rng
    )
    graph = nx.convert_node_labels_to_integers(graph, rng.randrange(2))
    sizes = [rng.randint(3, 5) for _ in range(rng.randint(4, 7))]
    if rng.random() < 0.3:
        return graph, [rng.sample(list(graph), size) for size in sizes]
    walks = (nx.dfs_preorder_nodes(graph, rng.choice(list(graph))) for _ in sizes)
    return graph, [list(walk)[:size] for walk, size in zip(walks, sizes, strict=True)]


def extras(rng, count):
    """Some of these, with a cell for each scan or vertex."""
    columns = {
        "year": [rng.choice([2022, 2022 + rng.randrange(2)])] * count,
        "rank": rng.sample(range(1, count + 1), count),
        "length": [rng.randint(1, 8) for _ in range(count)],
        "operator": [rng.choice(["Acme", "Metro"]) for _ in range(count)],
    }
    return {name: cells for name, cells in columns.items() if rng.random() < 0.3}


def written(rng, language, records):
    """Records as a table. Their columns come in any order, but those of a series stay together."""
    words = dict(zip(LANGUAGES["English"].split(), LANGUAGES[language].split(), strict=True))
    keys = list(dict.fromkeys(key for record in records for key in record))
    places = {key.split()[0]: rng.random() for key in keys} | {"from": 0.5, "to": 0.5}
    keys.sort(key=lambda key: 0.5 if key.isdecimal() else places[key.split()[0]])
    writer = csv.writer(text := io.StringIO(), delimiter=rng.choice(",;\t"))
    writer.writerow(" ".join(words.get(word, word) for word in key.split()) for key in keys)
    writer.writerows([record.get(key, "") for key in keys] for record in records)
    return text.getvalue()


# Each gives the rows of one scan.
LAYOUTS = {
    "a cell for each stop": lambda scan, _: [{f"stop {i}": v for i, v in enumerate(scan, 1)}],
    "a list": lambda scan, _: [{"stops": ", ".join(map(str, scan))}],
    "an array": lambda scan, _: [{"stops": f"[{' '.join(map(str, scan))}]"}],
    "a round trip": lambda scan, _: [{"stops": "-".join(map(str, [*scan, scan[0]]))}],
    "a row for each stop": lambda scan, _: [{"stop": v} for v in scan],
    "a sequence": lambda scan, _: [{"seq": i, "stop": v} for i, v in enumerate(scan, 1)],
    "legs": lambda scan, _: [{"from": u, "to": v} for u, v in nx.utils.pairwise(scan)],
    "a matrix": lambda scan, graph: [{str(v): int(v in scan) for v in graph}],
}


def scan_table(rng, language, layout, graph, scans):
    labels = rng.choice([range(1, 9), [f"R{i}" for i in range(8)]])
    if layout == "a column for each scan":
        stops = range(max(map(len, scans)))
        named = list(zip(labels, scans, strict=False))
        return written(
            rng, language, [{f"route {r}": (s[i:] or [""])[0] for r, s in named} for i in stops]
        )
    if layout == "a row for each vertex":
        more = extras(rng, len(graph))
        records = [
            {"stop": v, **{f"R {r}": int(v in s) for r, s in enumerate(scans)}}
            | {name: cells[i] for name, cells in more.items()}
            for i, v in enumerate(graph)
        ]
        return written(rng, language, records)
    more = extras(rng, len(scans)) | {"route": labels}
    records = [
        {name: cells[i] for name, cells in more.items()} | row
        for i, scan in enumerate(scans)
        for row in LAYOUTS[layout](scan, graph)
    ]
    return written(rng, language, records)


@pytest.mark.parametrize("layout", [*LAYOUTS, "a column for each scan", "a row for each vertex"])
@pytest.mark.parametrize("language", LANGUAGES)
def test_scans_are_read_right_or_asked_about(language, layout):
    rng, answered = random.Random(language + layout), 0
    for _ in range(ROUNDS):
        graph, scans = random_game(rng)
        text, meant = scan_table(rng, language, layout, graph, scans), set(map(frozenset, scans))
        try:
            found = [read_scans(stream(text), graph)]
            assert set(found[0]) == meant, text
        except FileFormatError as error:
            sound = choices(str(error).partition(": that is refused")[0])
            found = [read_or_none(text, graph, options) for options in sound]
        answered += meant in [set(each) for each in found if each]
    # A question shows only the five likeliest readings.
    assert answered >= ROUNDS * (0.8 if language == "Finnish" else 1)


def read_or_none(text, graph, options):
    try:
        return read_scans(stream(text), graph, **options)
    except FileFormatError:
        return None


@pytest.mark.parametrize("heading", ["number", "2022", "value"])
@pytest.mark.parametrize("language", LANGUAGES)
def test_values_are_read_right_or_asked_about(language, heading):
    rng = random.Random(language + heading)
    for _ in range(ROUNDS):
        graph, _ = random_game(rng)
        meant = {vertex: rng.randrange(rng.choice([9, 3000])) for vertex in graph}
        more = extras(rng, len(graph))
        records = [
            {"stop": v, heading: meant[v]} | {name: cells[i] for name, cells in more.items()}
            for i, v in enumerate(rng.sample(list(graph), len(graph)))
        ]
        text = written(rng, language, records) + rng.choice(["", "Source: us, 2024\n"])
        outcomes, is_asked = values_after_answers(text, graph)
        assert meant in outcomes if is_asked else outcomes == [meant], text


def values_after_answers(text, graph, **options):
    """What each sequence of answers leads to, and whether there was a question."""
    try:
        return [read_values(stream(text), graph, **options)], False
    except FileFormatError as error:
        answers = [each for each in advice(str(error)) if not each.keys() & options.keys()]
        later = (values_after_answers(text, graph, **options, **each)[0] for each in answers)
        return [outcome for outcomes in later for outcome in outcomes], True
