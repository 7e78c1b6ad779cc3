"""The command ``batch``."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
from typer import Argument, Exit, Option

from csd_adapters.cli.answers import of_refinement
from csd_adapters.cli.flags import in_flags
from csd_adapters.cli.games import Allowing, check_one_from_stdin
from csd_adapters.cli.graphs import Reading, noting_columns, tables_read
from csd_adapters.cli.journal import Journal, job_id, open_journal
from csd_adapters.cli.options import (
    Attackers,
    Refining,
    Seed,
    Teams,
    check_writable,
    parse_range,
    refuse_both,
)
from csd_adapters.cli.stakes import Detecting, Valuing
from csd_adapters.cli.terminal import INTERRUPTED, live_status, note
from csd_games import CSDError, DefenseGame, InvalidValueError, Outcome, solve_many
from csd_games.graphs.network import Vertex
from csd_games.io.solutions.file import stored_bounds, stored_form

__all__ = ["batch"]

_TASKS_PER_WORKER = 16
_MOST_IN_GRAPH6 = 62


def batch(
    files: Annotated[
        list[str],
        Argument(metavar="FILES", help="Graph files, folders of them, or - for standard input."),
    ],
    reading: Reading,
    valuing: Valuing,
    detecting: Detecting,
    allowing: Allowing,
    solving: Refining,
    lam: Annotated[
        str | None,
        Option("--lam", "-l", metavar="RANGE", help="λ, or several, as in 2,4,8 or 2-5."),
    ] = None,
    teams: Teams = 1,
    attackers: Attackers = 1,
    seed: Seed = 0,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Add to this file, skipping what it holds."),
    ] = None,
    full: Annotated[
        bool, Option("--full", help="Make each line a whole solution file, for verify.")
    ] = False,
    jobs: Annotated[
        int | None, Option("--jobs", "-j", min=1, help="Processes to use. By default all cores.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
) -> None:
    """Solve many graphs on all cores, with one JSON line for each game.

    A graph that fails gets a line with the error, and the rest go on. To resume an interrupted
    run, repeat the command with the same --output.
    """
    allowing.check_lam(lam)
    lams = None if lam is None else parse_range("--lam", lam)
    options: dict[str, Any] = {"method": solving.method, "time_limit": solving.time_limit}
    options |= {"gap": solving.gap, "seed": seed}
    if solving.refinement != "auto":  # The default stays out of the ids, so older runs resume.
        options["refine"] = solving.refinement
    solve_many([], **options)  # Refuses bad options before anything is started or written.
    check_writable(output)
    tables = valuing.file, detecting.file, allowing.file
    graphs = _graphs(_sources(files, output, *tables), reading, valuing, detecting, allowing)
    with ExitStack() as stack:
        executor, workers = _executor(stack, jobs, scheduler)
        journal = stack.enter_context(open_journal(output))
        census = _Census(journal, lams, attackers, teams, options, full)
        try:
            census.run(graphs, executor, workers, ordered=output is None)
        except KeyboardInterrupt:
            advice = "Repeat the command to resume." if output else "Use --output to resume."
            note(f"Interrupted: {census}. {advice}")
            raise Exit(INTERRUPTED) from None
    note(f"Finished: {census}.", style="")
    if census.tally["failed"]:
        raise Exit(1)


@dataclass(frozen=True)
class _Entry:
    """A graph in its file, or the error that stands in its place."""

    source: str
    index: int
    graph: nx.Graph | CSDError
    values: Mapping[Any, Any] | None = None
    detection: Mapping[Any, Any] | Fraction | None = None
    allowed: list[tuple[Vertex, ...]] | None = None
    tables: dict[str, list[str]] = field(default_factory=dict)
    """The field that says what was read from tables."""


@dataclass
class _Census:
    """Turns graphs into games, and their outcomes into lines."""

    journal: Journal
    lams: list[int] | None
    """None stands for the size of the largest allowed scan."""
    attackers: int
    teams: int
    options: dict[str, Any]
    full: bool
    tally: Counter[str] = field(default_factory=Counter)
    _started: dict[int, dict[str, Any]] = field(default_factory=dict)

    def __str__(self) -> str:
        text = f"{self.tally['solved']:,} solved, {self.tally['failed']:,} failed"
        earlier = self.tally["earlier"]
        return f"{text} ({earlier:,} of these in an earlier run)" if earlier else text

    def run(
        self, entries: Iterable[_Entry], executor: Executor | None, workers: int, ordered: bool
    ) -> None:
        pending = _TASKS_PER_WORKER * max(workers, 8)
        games = self._games(entries)
        options = self.options if self.full else {"refine": None} | self.options
        with live_status("Starting") as show:
            for outcome in solve_many(
                games, executor, ordered=ordered, max_pending=pending, **options
            ):
                self.journal.write(self._started.pop(outcome.index) | self._result(outcome))
                self.tally["failed" if outcome.error else "solved"] += 1
                show(str(self))

    def _games(self, entries: Iterable[_Entry]) -> Iterator[DefenseGame | CSDError]:
        numbers = count()
        for entry in entries:
            for record in self._records(entry):
                failed = self.journal.earlier.get(record["id"])
                if failed is None:
                    self._started[next(numbers)] = record
                    yield _game(entry, record["lam"], self.attackers, self.teams)
                else:
                    self.tally.update(["earlier", "failed" if failed else "solved"])

    def _records(self, entry: _Entry) -> Iterator[dict[str, Any]]:
        """The start of each line for this graph."""
        graph, place = entry.graph, {"source": entry.source, "index": entry.index}
        if isinstance(graph, CSDError):
            content, sizes = job_id(str(graph)), {}
        else:
            content, sizes = job_id(list(graph), list(graph.edges)), _description(graph)
            if entry.values is not None:
                content = job_id(content, [entry.values.get(vertex) for vertex in graph])
            if isinstance(chances := entry.detection, Mapping):
                content = job_id(content, "detection", [chances.get(vertex) for vertex in graph])
            elif chances is not None:
                content = job_id(content, "detection", chances)
        # Only what differs from the paper's game joins the id, so that older runs still resume.
        rules = {} if self.teams == 1 else {"teams": self.teams}
        allowed = set(map(frozenset, entry.allowed or ()))
        if allowed:
            rules["allowed_scans"] = len(allowed)
        if rules:
            scans = sorted(sorted(map(ascii, scan)) for scan in allowed)
            content = job_id(content, rules, scans)
        largest = max(map(len, entry.allowed or ()), default=None)
        for lam in [largest] if self.lams is None else self.lams:
            name = job_id(place, content, lam, self.attackers, self.options, self.full)
            yield {"id": name, **place, **sizes, "lam": lam, **rules, **entry.tables}

    def _result(self, outcome: Outcome) -> dict[str, Any]:
        if outcome.solution is None:
            return {"error": in_flags(outcome.error)}
        fields: dict[str, Any] = (stored_form if self.full else stored_bounds)(outcome.solution)
        return fields | (of_refinement(outcome.solution) if self.options.get("refine") else {})


def _executor(
    stack: ExitStack, jobs: int | None, scheduler: str | None
) -> tuple[Executor | None, int]:
    """Where the games run, and on how many workers."""
    from csd_adapters.cli.workers import cluster, cores, local_workers

    refuse_both("--jobs", jobs is not None, "--scheduler", scheduler is not None)
    if scheduler is None:
        workers = jobs or cores()
        return (None if jobs == 1 else stack.enter_context(local_workers(workers))), workers
    executor, threads = stack.enter_context(cluster(scheduler))
    if not threads:
        note("Note: The cluster has no workers yet. The run starts when one joins.")
    return executor, threads


def _sources(files: list[str], output: Path | None, *tables: str | None) -> list[str]:
    """The files, with each folder's in its place, but for the output and the tables."""
    sources: list[str] = []
    for file in files:
        if file != "-" and Path(file).is_dir():
            inside = (path for path in Path(file).iterdir() if not path.name.startswith("."))
            sources.extend(sorted(str(path) for path in inside if path.is_file()))
        else:
            sources.append(file)
    check_one_from_stdin(*set(sources), *tables)
    own = {Path(path).resolve() for path in (output, *tables) if path}
    sources = [source for source in dict.fromkeys(sources) if Path(source).resolve() not in own]
    if not sources:
        raise InvalidValueError(f"There is no graph file in {', '.join(files)}. Name at least one.")
    return sources


def _graphs(
    sources: list[str], reading: Reading, valuing: Valuing, detecting: Detecting, allowing: Allowing
) -> Iterator[_Entry]:
    for source in sources:
        graphs = reading.read_all(source)
        for index in count():
            try:
                with noting_columns(is_printed=False):
                    graph = next(graphs)
                    values, detection = (
                        _looked_up(graph, x.of(graph)) for x in (valuing, detecting)
                    )
                    allowed, tables = allowing.of(graph), tables_read()
                yield _Entry(source, index, graph, values, detection, allowed, tables)
            except StopIteration:
                break
            except CSDError as error:
                yield _Entry(source, index, error)


def _looked_up(graph: nx.Graph, numbers: Any) -> Any:
    """An attribute's numbers in place of its name, since a line's id must depend on them."""
    return nx.get_node_attributes(graph, numbers) if isinstance(numbers, str) else numbers


def _description(graph: nx.Graph) -> dict[str, Any]:
    """The counts, and for a small numbered graph its graph6 line, since a stream is not kept."""
    n = len(graph)
    description: dict[str, Any] = {"vertices": n, "edges": graph.number_of_edges()}
    if n <= _MOST_IN_GRAPH6 and list(graph) == list(range(n)):
        description["graph6"] = _graph6(graph)
    return description


def _graph6(graph: nx.Graph) -> str:
    """networkx's writer copies the graph, which would slow the process that feeds all others."""
    n = len(graph)
    sextets = [0] * ((n * (n - 1) // 2 + 5) // 6)
    for low, high in map(sorted, graph.edges):
        place, bit = divmod(high * (high - 1) // 2 + low, 6)
        sextets[place] |= 32 >> bit
    return "".join(chr(63 + value) for value in [n, *sextets])


def _game(entry: _Entry, lam: int, attackers: int, teams: int) -> DefenseGame | CSDError:
    if isinstance(entry.graph, CSDError):
        return entry.graph
    try:
        rules: dict[str, Any] = {"allowed": entry.allowed, "detection": entry.detection}
        return DefenseGame(entry.graph, lam, attackers, entry.values, teams=teams, **rules)
    except CSDError as error:
        return error
