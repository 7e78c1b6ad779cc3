"""What stands around the edges of a table is told of, and is never taken for edges."""

import logging

import pytest

from tests.io.samples import advice, edges, read, read_with_notice, refusal

ROWS = "{0},{1},4\n{1},{2},7\n{2},{0},3\n{2},{3},9\n"
NAMES = [["Ely", "Rye", "Ayr", "Par"], [1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("above", "below", "notice"),
    [
        ("From,To,Length\n", "Total,,23\n", "1 total, from line 6"),
        ("From,To,Length\n", "Grand total:,4,23\n,Average,5.75 km\n", "2 totals"),
        ("From,To,Length\n", "Total,,#REF!\n", "1 total"),
        ("From,To,Length\n", "Total,4 links,23\n", "1 total"),
        ("From,To,Length\nUnits,,km\n", "", "row of units"),
        ("From,To,Length\n", "Razem,,23\n", "1 total"),
        ("From,To,Length\n", "Number of links,4\n", "1 total"),
        ("From,To,Length\nVon,Nach,Länge\n", "", "row of units"),
        ("", "Summe,,23\n", "1 total"),
        ("From,To,Length\n", ",,23\n", "1 last row"),
        ("From,To,Length\n", "\nSource: the survey of May\n", "1 last row"),
        ("From,To,Length\n,,km\n", "", "row of units"),
        ("From,To,Length\n[-],[-],[km]\n", "", "row of units"),
        ("From,To,Length\nbus,bus,km\n", "", "row of units"),
        ("Von,Nach,Länge\n,,km\n", "", "row of units"),
        ("Links,,Data\nFrom,To,Length\n", "From,To,Length\n", "repeat the header"),
    ],
)
@pytest.mark.parametrize("names", NAMES)
def test_a_row_that_is_no_edge_is_skipped_with_a_notice(above, below, notice, names):
    graph, found = read_with_notice(above + ROWS.format(*names) + below)
    assert edges(graph) == edges(read(ROWS.format(*names)))
    assert notice in found


@pytest.mark.parametrize(
    "below",
    ["\nSite,Value\n{0},5\n", "Site,Value\n{0},5\n", "Ort,Wert\n{0},5\n", "\nOrt,Art\n{0},x\n"],
)
@pytest.mark.parametrize("names", NAMES)
def test_a_table_below_the_edges_is_refused(below, names):
    assert "A second table" in refusal(f"From,To,km\n{ROWS}{below}".format(*names))


@pytest.mark.parametrize("row", ["#N/A,#N/A", "Ely,#REF!", "#NV,Ely,1", "Err:502,Ely"])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_an_error_in_place_of_an_end_is_refused(row, place):
    lines = ROWS.format(*NAMES[0]).splitlines()
    lines.insert(place, row)
    assert f"line {place + 1}: A cell holds the error" in refusal("\n".join(lines))


def test_an_unknown_word_is_a_total_only_beside_the_sum():
    assert "two ends" in refusal(f"From,To,km\n{ROWS}Razem,,22\n".format(*NAMES[0]))


def test_figures_below_a_gap_are_no_edges():
    assert "A second table" in refusal(f"From,To,km\n{ROWS}\n1,50\n2,70\n".format(*NAMES[1]))


def test_a_placeholder_for_an_end_is_told_of():
    assert "Took 'N/A' as a vertex" in read_with_notice("a,b\nb,N/A\n")[1]


def test_a_total_of_the_ends_numbers_is_no_edge():
    assert edges(read("name,bus0,bus1\nL1,1,2\nL2,2,3\nTotal,3,5\n")) == "1-2 2-3"


def test_a_vertex_or_a_remark_may_read_like_a_total():
    assert edges(read("id,from,to,state\n7,1,2,average\n8,2,3,good\n")) == "1-2 2-3"
    assert edges(read("from,to,km\nShell,BP,1\nTotal,BP,2\n")) == "BP-Shell BP-Total"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b\nb c\nd\n", "a-b b-c"),
        ("a:b\nb:c\n", "a-b b-c"),
        ("1>2\n2>3\n", "1-2 2-3"),
        ("user,item,stars\na,x,1\na,y,2\nb,x,3\n", "a-x a-y b-x"),
        ("L1,hub,a\nL2,hub,b\nL3,hub,c\n", "a-hub b-hub c-hub"),
        ("from,to\na,b\nb,c\n\nEly,Rye\n", "Ely-Rye a-b b-c"),
        ("km,from,to\n1,a,b\n2,b,c,old\n", "a-b b-c"),
    ],
)
def test_the_first_advice_gives_the_right_graph(text, expected):
    graph = read(text, **advice(refusal(text))[0])
    assert edges(graph) == expected


@pytest.mark.parametrize(
    "text", ["from,to,km\na,b,1\nb,,2\n", "a,b,1\n,c,2\nc,d,3\n", "a b 5\nb c 6\nc\n"]
)
def test_lists_of_neighbours_are_not_advised_where_they_would_misread(text):
    assert not advice(refusal(text))


def test_what_was_read_is_logged(caplog):
    with caplog.at_level(logging.INFO, "csd_games.io"):
        read("km,to,from\n1,a,b\n")
    assert caplog.messages == [
        "file: 2 vertices and 1 edge, from the columns 'from' and 'to'. Set aside the column 'km'."
    ]
