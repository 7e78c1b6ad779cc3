"""One small file in each format, and ways to read bytes as if they were a file."""

import io
import re
import warnings
import zipfile
from ast import literal_eval
from xml.sax.saxutils import escape

import pytest

from csd_games import FileFormatError, GraphFileWarning, read_graph

# Each is the path Köln - Bonn - São Paulo - Ulm.
NAMED = {
    "csv": 'Source,Target\nKöln,Bonn\nBonn,"São Paulo"\nSão Paulo,Ulm\n',
    "edges": '# A path\nKöln Bonn\nBonn "São Paulo"\n"São Paulo" Ulm\n',
    "adjlist": "Köln: Bonn\nBonn: Köln, São Paulo\nSão Paulo: Bonn, Ulm\nUlm: São Paulo\n",
    "matrix": ";Köln;Bonn;São Paulo;Ulm\nKöln;0;1;0;0\nBonn;1;0;1;0\nSão Paulo;0;1;0;1\n"
    "Ulm;0;0;1;0\n",
    "gml": """Creator "a program"
graph [
  node [ id 1 label "Köln" graphics [ x 1.5 y 2 ] ]
  node [ id 2 label "Bonn" ]
  node [ id 3 label "S&#227;o Paulo" ]
  node [ id 4 label "Ulm" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 4 ]
]
""",
    "graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="x"/><key id="d1" for="node" attr.name="y"/>
<graph edgedefault="undirected">
<node id="Köln"><data key="d0">1.5</data><data key="d1">2</data></node>
<node id="Bonn"/><node id="São Paulo"/><node id="Ulm"/>
<edge source="Köln" target="Bonn"/><edge source="Bonn" target="São Paulo"/>
<edge source="São Paulo" target="Ulm"/>
</graph></graphml>
""",
    "gexf": """<gexf xmlns:viz="http://gexf.net/1.3/viz"><graph><nodes>
<node id="0" label="Köln"><viz:position x="1.5" y="2"/></node>
<node id="1" label="Bonn"/><node id="2" label="São Paulo"/><node id="3" label="Ulm"/>
</nodes><edges>
<edge source="0" target="1"/><edge source="1" target="2"/><edge source="2" target="3"/>
</edges></graph></gexf>
""",
    "net": '*Vertices 4\n1 "Köln" 1.5 2\n2 Bonn\n3 "São Paulo"\n4 Ulm\n*Edges\n1 2\n'
    "*Edgeslist\n3 2 4\n",
    "json": """{"nodes": [{"id": "Köln", "pos": [1.5, 2]}, {"id": "Bonn"},
{"id": "São Paulo"}, {"id": "Ulm"}],
"links": [{"source": "Köln", "target": "Bonn"}, {"source": "Bonn", "target": "São Paulo"},
{"source": "São Paulo", "target": "Ulm"}]}
""",
    "dot": '/* A path */ graph G {\n Köln [pos="1.5,2!"];\n'
    ' Köln -- Bonn -- "São Paulo" [color=red]\n subgraph s { "São Paulo" -- {Ulm} }\n}\n',
    "sif": "Köln\tpp\tBonn\nSão Paulo\tpp\tBonn\tUlm\n",
}
# Each is a path of four numbered vertices.
NUMBERED = {
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n",
    "mm": "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n0\n0\n0\n1\n0\n0\n1\n0\n",
    "col": "c A path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n",
    "gr": "p tw 4 3\n1 2\n2 3\n3 4\n",
    "graph": "% A path\n4 3\n2\n1 3\n2 4\n3\n",
    "txt": "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n",
    "g6": "Ch\n",
    "s6": ":Cdv\n",
}
SAMPLES = NAMED | NUMBERED


def stream(data, name="file"):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    file.name = name
    return file


def read_with_notice(data, name="file", **options):
    """The graph, and the text of its one warning, which is empty if there is none."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = read_graph(stream(data, name), **options)
    assert [warning.category for warning in caught] in ([], [GraphFileWarning])
    return graph, "".join(str(warning.message) for warning in caught)


def read(data, name="file", **options):
    return read_with_notice(data, name, **options)[0]


def refusal(data, name="file", **options):
    with pytest.raises(FileFormatError) as caught:
        read(data, name, **options)
    return str(caught.value)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(extra_row="", after="", strings=(), **sheets):
    """The least that a spreadsheet takes for an xlsx file. Bytes end the XML of a cell."""
    pytest.importorskip("python_calamine")

    def cell(place, value):
        if isinstance(value, bytes):
            return f'<c r="{place}" {value.decode()}</c>'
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
            f"<worksheet><sheetData>{body}{extra_row}</sheetData>{after}</worksheet>"
        )
    files["xl/workbook.xml"] = f'<workbook xmlns:r="r"><sheets>{entries}</sheets></workbook>'
    files["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    items = "".join(f"<si><t>{text}</t></si>" for text in strings)
    files["xl/sharedStrings.xml"] = f"<sst>{items}</sst>"
    files["_rels/.rels"] = (
        '<Relationships><Relationship Id="w" Target="xl/workbook.xml" Type="http://schemas.'
        'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>'
    )
    return zipped(files)


def advice(message):
    """The options that a message names, in its order, each as keywords."""
    options = re.findall(r"(\w+)=('[^']*'|True|False) \(--", message)
    return [{keyword: literal_eval(value)} for keyword, value in options]


def choices(message):
    """The keywords for each reading that a question shows."""
    each_reading = map(advice, message.split(" Or use "))
    return [{k: v for option in options for k, v in option.items()} for options in each_reading]


def edges(graph):
    """The edges as one string, such as ``a-b b-c``."""
    return " ".join(sorted("-".join(sorted(map(str, edge))) for edge in graph.edges))
