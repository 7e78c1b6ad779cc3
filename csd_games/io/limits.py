"""The sizes past which a graph file is refused, so that a small file cannot fill the memory."""

MAX_BYTES = 512 * 2**20
MAX_LINES = 50_000_000
MAX_TABLE_ROWS = 20_000_000
MAX_VERTICES = 5_000_000
MAX_EDGES = 20_000_000
MAX_NESTING = 100
MAX_LINE_LENGTH = 2**24
MAX_GRAPH6_GAP = 2**20
MAX_JSON_VALUES = 50_000_000
MAX_SHEET_CELLS = 50_000_000
