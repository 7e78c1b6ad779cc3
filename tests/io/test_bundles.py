"""Zip archives and workbooks."""

import gzip
import io
import sys
import zipfile
from fractions import Fraction
from xml.sax.saxutils import escape

import networkx as nx
import pytest

from csd_games import FileFormatError, MissingDependencyError, read_graphs
from csd_games.io import limits, read_rows, read_values
from tests.io.samples import SAMPLES, edges, read, read_with_notice, refusal, stream

LINKS = [["Source", "Target"], [1, 2], [2, 3]]
SITES = [["Id", "Load"], [1, 0.1], [2, 1250], [3, 1.125]]


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(extra_row="", **sheets):
    """The least that a spreadsheet takes for an xlsx file."""
    pytest.importorskip("python_calamine")

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

    files, entries, links = {}, "", ""
    for number, (name, rows) in enumerate(sheets.items(), start=1):
        state = "hidden" if name.startswith("_") else "visible"
        entries += f'<sheet name="{name}" sheetId="{number}" state="{state}" r:id="s{number}"/>'
        links += (
            f'<Relationship Id="s{number}" Target="worksheets/sheet{number}.xml" Type="http://'
            'schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/>'
        )
        body = "".join(
            f'<row r="{i}">{"".join(cell(f"{chr(65 + j)}{i}", x) for j, x in enumerate(row))}</row>'
            for i, row in enumerate(rows, start=1)
        )
        files[f"xl/worksheets/sheet{number}.xml"] = (
            f"<worksheet><sheetData>{body}{extra_row}</sheetData></worksheet>"
        )
    files["xl/workbook.xml"] = f'<workbook xmlns:r="r"><sheets>{entries}</sheets></workbook>'
    files["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    files["_rels/.rels"] = (
        '<Relationships><Relationship Id="w" Target="xl/workbook.xml" Type="http://schemas.'
        'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>'
    )
    return zipped(files)


@pytest.mark.parametrize("ending", SAMPLES)
def test_the_one_graph_in_an_archive_is_read_in_any_format(ending):
    name = f"net/path.{ending}"
    files = {"README.txt": "a b\n", "__MACOSX/net/._path": "\0", "net/": "", name: SAMPLES[ending]}
    assert nx.utils.graphs_equal(read(zipped(files)), read(SAMPLES[ending], name))


def test_a_table_of_vertices_beside_the_edges_is_passed_over_with_a_notice():
    files = {"nodes.csv": "Id,Label\n1,a\n2,b\n", "edges.csv.gz": gzip.compress(b"1,2\n")}
    graph, notice = read_with_notice(zipped(files), "net.zip")
    assert edges(graph) == "1-2"
    assert notice == "net.zip/edges.csv.gz: Found no graph in 'nodes.csv'."


def test_one_of_several_members_is_picked_by_name():
    data = zipped({"in/a.txt": "1 2\n", "in/b.txt": "1 2\n2 3\n"})
    assert "--member in/a.txt" in refusal(data)
    assert [len(read(data, member=name)) for name in ("in/a.txt", "b.txt")] == [2, 3]
    assert [len(graph) for graph in read_graphs(stream(data))] == [2, 3]
    assert "It holds 'in/a.txt', 'in/b.txt'" in refusal(data, member="c.txt")


def test_a_broken_member_is_not_passed_over():
    data = zipped({"big.gml": "graph [ node [ id 1", "small.txt": "1 2\n"})
    assert "--member" in refusal(data)
    assert refusal(data, "a.zip", member="big.gml").startswith("a.zip/big.gml, line 1")


def test_what_cannot_be_unpacked_is_named():
    data = zipped({"a.txt": "1 2\n" * 99})
    assert "damaged" in refusal(data[:-9])
    assert "a.txt" in refusal(data[:40] + b"\xff\xff" + data[42:])
    assert "inside another" in refusal(zipped({"inner.zip": data}))
    assert "no file of data" in refusal(zipped({}))
    assert "no workbook" in refusal(zipped({"[Content_Types].xml": "", "word/document.xml": ""}))


def test_the_size_limit_counts_what_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    half = "1 2\n" * 2**18
    assert "limit of 1 MiB" in refusal(zipped({"a.txt": half, "b.txt": half}))
    assert "limit of 1 MiB" in refusal(workbook(" " * 2**21, Links=LINKS))


def test_a_stray_cell_far_away_is_refused_before_room_is_made_for_it():
    stray = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    assert "row 1,048,576 and column XFD" in refusal(workbook(stray, Links=LINKS))


@pytest.mark.parametrize(
    "rows",
    [
        LINKS,
        [[], [None, "Our links"], [], *([None, *row] for row in LINKS)],
        [["# A comment"], ["#", "From", "To"], [1, 1, 2], [2, "2", "3"]],
        [["source,target"], ["1,2"], ["2,3"]],
        [[None, 1, 2, 3], [1, 0, 1, 0], [2, 1, 0, 1], [3, 0, 1, 0]],
    ],
)
def test_a_sheet_is_read_like_any_table(rows):
    graph = read(workbook(Sheet1=rows, Sheet2=[], _old=[[7, 8]]))
    assert (sorted(graph), edges(graph)) == ([1, 2, 3], "1-2 2-3")


def test_the_cells_of_a_sheet_keep_their_names():
    names = ["#1", 'a "b", c', "50 %", "007", "x\ty"]
    graph = read(workbook(Links=[["from", "to"], *([name, "hub"] for name in names)]))
    assert set(graph) == {"hub", *names[:-1], "x y"}


def test_an_open_document_spreadsheet_is_read():
    pytest.importorskip("python_calamine")
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(f"<table:table-row>{cell(v)}{cell(v + 1)}</table:table-row>" for v in (1, 2))
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<body><table:table table:name="A">{rows}</table:table></body>',
    }
    assert edges(read(zipped(files))) == "1-2 2-3"


def test_a_sheet_is_picked_by_name_or_number():
    data = workbook(Old=[[1, 2]], New=LINKS)
    assert "sheet='Old' (--sheet Old)" in refusal(data)
    assert [len(read(data, sheet=sheet)) for sheet in ("new", 2, "1")] == [3, 3, 2]
    assert "Its sheets are 'Old', 'New'" in refusal(data, sheet=3)


def test_an_error_gives_the_sheet_and_its_row():
    data = workbook(Links=[[], *LINKS, [4]])
    assert refusal(data, "a.xlsx").startswith("a.xlsx, sheet 'Links', line 5:")


def test_one_workbook_may_hold_the_links_and_the_values():
    data = workbook(Sites=SITES, Links=LINKS, Notes=[["About"], ["Made in May"], ["Ask Ann"]])
    graph = read(data)
    with pytest.raises(FileFormatError, match="--values-sheet"):
        read_values(stream(data), graph)
    values = read_values(stream(data), graph, sheet="Sites")
    assert values == {1: Fraction(1, 10), 2: 1250, 3: Fraction(9, 8)}
    assert read_rows(stream(data), sheet=2) == [["Source", "Target"], ["1", "2"], ["2", "3"]]


def test_a_missing_library_names_its_extra(monkeypatch):
    data = workbook(Links=LINKS)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(MissingDependencyError, match=r"csd-games\[workbooks\]"):
        read(data)
