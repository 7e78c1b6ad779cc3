"""A small file cannot ask for a large amount of memory or time."""

import gzip

import pytest

from csd_games.io import limits
from tests.io.samples import SAMPLES, read, refusal

DEEP = 100_000


@pytest.mark.parametrize(
    "text",
    [
        "p edge 4000000000 0\n",
        "*Vertices 4000000000\n",
        "%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 0\n",
        "%%MatrixMarket matrix array real general\n4000000000 4000000000\n",
        ":~~~~~~~~\n",
    ],
)
def test_a_huge_declared_vertex_count_is_refused(text):
    assert "limit of 5,000,000 vertices" in refusal(text)


@pytest.mark.parametrize(
    ("format", "counts"), [("dimacs", "p edge 9"), ("mtx", "9 9"), ("metis", "9")]
)
def test_a_huge_declared_edge_count_is_refused(format, counts):
    assert "limit of 20,000,000 edges" in refusal(f"{counts} 4000000000\n1 2\n", format=format)


@pytest.mark.parametrize(
    "text",
    [
        "graph [ " + "a [ " * DEEP,
        "graph " + "{" * DEEP,
        "<graphml>" + "<a>" * DEEP,
        "[" * DEEP,
    ],
    ids=["GML", "DOT", "XML", "JSON"],
)
def test_deep_nesting_is_refused(text):
    assert "limit of 100 levels" in refusal(text)


@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "other.xml"'])
def test_xml_entities_are_refused(entity):
    assert "entities" in refusal(f"<!DOCTYPE graphml [<!ENTITY a {entity}>]><graphml>&a;</graphml>")


def test_a_product_of_dot_subgraphs_is_refused_before_it_is_built():
    side = "{" + " ".join(map(str, range(5000))) + "}"
    assert "limit of 20,000,000 edges" in refusal(f"graph {{ {side} -- {side} }}")


@pytest.mark.parametrize("line", [b"1 2\n", b"\n"])
def test_the_size_limit_counts_unpacked_bytes(monkeypatch, line):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    assert "limit of 1 MiB" in refusal(gzip.compress(line * 2**21))


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("MAX_LINE_LENGTH", "~" * 200),
        ("MAX_LINE_LENGTH", "1 2\n" * 300 + "1 " * 100),
        ("MAX_LINE_LENGTH", "*Vertices 1\n*Edgeslist\n" + "1 " * 100),
        ("MAX_LINES", "graph [" + "\n" * 200 + "]"),
        ("MAX_TABLE_ROWS", "1 2\n" * 200),
        ("MAX_GRAPH6_GAP", "A_" + "\n" * 200),
        ("MAX_JSON_VALUES", "[" + "[]," * 200),
    ],
    ids=lambda value: value[:16],
)
def test_the_limits_on_the_text(monkeypatch, limit, text):
    monkeypatch.setattr(limits, limit, 100)
    assert "limit of 100 " in refusal(text)


def test_a_dense_graph6_line_is_refused_before_it_is_decoded():
    assert "limit of 20,000,000 edges" in refusal("~A??" + "~" * ((8192 * 8191 // 2 + 5) // 6))


@pytest.mark.parametrize(("limit", "noun"), [("MAX_VERTICES", "vertices"), ("MAX_EDGES", "edges")])
@pytest.mark.parametrize("ending", SAMPLES)
def test_every_format_keeps_the_limits_on_vertices_and_edges(monkeypatch, ending, limit, noun):
    assert len(read(SAMPLES[ending], f"file.{ending}")) == 4
    monkeypatch.setattr(limits, limit, 2)
    assert f"limit of 2 {noun}" in refusal(SAMPLES[ending], f"file.{ending}")
