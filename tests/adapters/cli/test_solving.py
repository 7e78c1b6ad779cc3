import inspect
import json
import os
import subprocess
import sys
from dataclasses import fields
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters.cli.graphs import GraphFile
from csd_games import DefenseGame, Proposal, load_solution, read_graph, save_solution, solve
from csd_games.support.compiled import _start_numba
from tests.oracles import brute_p_star

COMMANDS = (
    "demo solve info show verify plot sample sweep roster assess batch export methods cross-check"
)


def test_solve_shows_the_value_and_both_strategies(cli):
    run = cli("solve fork.txt --lam 2 --attackers 2")
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert (run.status, run.err) == (0, "")
    assert lines[0] == "p* = 1/3 (0.333333), proven exactly"
    assert {"Defense ratio 3", "Expected caught 2/3 (0.666666)"} < set(lines)
    assert {"1/3 (0.333333) a, e", "Attack: 3 vertices"} < set(lines)


def test_stats_list_the_stages_and_stay_off_the_json(cli):
    game = "solve example:germany50 --lam 4 --method column-generation --stats"
    rows = cli(game).out.split("\n\n")[-1].splitlines()
    assert rows[0].split() == ["Stage", "Seconds", "Work", "Lower", "Upper"]
    assert rows[-1].split()[-2:] == ["0.08", "0.08"]
    run = cli(game, "--json")
    assert (run.json["p_star"], run.err.count("\n")) == ("2/25", len(rows) + 1)


def test_scans_are_printed_in_walking_order(cli):
    Path("bent.txt").write_text("a d\nb c\nc a\n")
    Path("route.txt").write_text("c,d,b\n")
    for line in ("solve bent.txt -l 4", "sample bent.txt -l 4", "roster bent.txt -l 4 -n 1"):
        out = cli(line).out
        assert "d, a, c, b" in out or "b, c, a, d" in out
    cli("solve bent.txt --allowed route.txt -o plan.json")
    assert "c, d, b" in cli("show plan.json").out


@pytest.mark.parametrize(
    ("value", "first"),
    [
        ("3", "Least loss = 3/4 (0.75), proven exactly"),
        ("12345", "Least loss ≈ 0.999920 (12345/12346), proven exactly"),
    ],
)
def test_with_values_the_loss_leads_and_a_long_fraction_follows_its_decimal(cli, value, first):
    assert cli(f"solve - -l 1 --value a={value}", stdin=b"a b\n").out.splitlines()[0] == first


def test_demo_solves_a_real_network(cli):
    assert "p* = 2/51" in cli("demo").out


def test_json_is_the_solution_file_and_notes_stay_off_it(cli):
    Path("loop.txt").write_text("1 2\n2 3\n3 3\n")
    run = cli("solve loop.txt --lam 2 --json --output saved.json")
    assert run.out == Path("saved.json").read_text()
    assert run.json["p_star"] == "1/2"
    assert run.err.count("Note: loop.txt") == 1


def test_a_graph_comes_from_standard_input(cli):
    graph = nx.lollipop_graph(4, 3)
    run = cli("solve - --lam 3 --json", stdin=nx.to_graph6_bytes(graph))
    assert Fraction(run.json["p_star"]) == brute_p_star(graph, 3)


def test_small_components_are_named_and_can_be_left_out(cli):
    Path("parts.txt").write_text("a b\nb c\nc d\nx y\n")
    whole = cli("solve parts.txt --lam 3")
    assert whole.out.startswith("p* = 0,")
    assert "{x, y}. Use --largest-component" in whole.err
    assert cli("solve parts.txt --lam 3 --largest-component").out.startswith("p* = 1/2")


def test_open_bounds_are_not_called_exact(cli):
    first = cli("solve fork.txt --lam 2 --method tight-cover").out.splitlines()[0]
    assert first == "0.333333 <= p* <= 0.4, proven, with a gap of 16.7%"


def test_every_option_of_read_graph_has_a_flag():
    options = set(inspect.signature(read_graph).parameters) - {"source"}
    assert options <= {field.name for field in fields(GraphFile)}


@pytest.mark.parametrize(
    ("content", "flags", "vertices"),
    [
        (b"from to\na b\n", "--no-header", ["from", "to", "a", "b"]),
        (b"a b\nc d\n", "--header", ["c", "d"]),
        (b"x a b\n", "--columns 2,3", ["a", "b"]),
        (b"a b:c\n", "--delimiter :", ["a b", "c"]),
        ("я ю\n".encode("cp1251"), "--encoding cp1251", ["я", "ю"]),
        (b"a b c\n", "--format adjlist", ["a", "b", "c"]),
        (b"A_\nBw\n", "--index 1", [0, 1, 2]),
        (b'graph [ node [ id 1 label "a" ] ]', "--no-labels", [1]),
    ],
)
def test_reading_flags_reach_the_reader(cli, content, flags, vertices):
    assert (
        cli(f"solve - --lam 1 --json {flags}", stdin=content).json["graph"]["vertices"] == vertices
    )


def test_names_are_never_markup_or_control_codes(cli):
    names = ["[bold]x[/bold]", ":smile:", "[/]", "a\x1b[2Jb"]
    Path("names.json").write_text(
        json.dumps(nx.node_link_data(nx.path_graph(names), edges="edges"))
    )
    for command in ("solve", "sample"):
        shown = cli(f"{command} names.json --lam 4").out
        assert "[bold]x[/bold], :smile:, [/], a\\x1b[2Jb" in shown
    assert "[red]gone" in cli("info [red]gone").err


def test_values_with_thousands_of_digits_are_shown_rounded(cli):
    class Lopsided:
        name, exact = "lopsided", False

        def why_not(self, game):
            return None

        def solve(self, game, options):
            share = Fraction(10**5000, 3 * 10**5000 + 1)
            return Proposal({(0, 1): share, (1, 2): 1 - share}, {0: share, 2: 1 - share})

    save_solution(solve(DefenseGame(nx.path_graph(3), 2), Lopsided()), "long.json")
    run = cli("verify long.json")
    assert run.out.startswith("0.333333 <= p* <= 0.666667")
    assert len(run.out) < 500


def test_a_p_star_that_is_too_long_for_a_line_is_marked_as_rounded(cli, monkeypatch):
    monkeypatch.setattr("csd_adapters.cli.summary._LONGEST_FRACTION", 3)
    first = cli("demo").out.splitlines()[3]
    assert first == "p* ≈ 0.0392156, proven as a fraction of 3 digits (see --json)"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve gone.txt --lam 2", "gone.txt: Cannot open"),
        ("solve fork.txt --lam 9", "Use --lam <= 5"),
        ("solve fork.txt --lam 0", "--lam 0"),
        ("solve fork.txt --lam 2 --method guess", "no method 'guess'"),
        ("solve fork.txt --lam 2 --gap 5", "0.01 for 1%"),
        ("solve fork.txt --lam 2 --time-limit nan", "--time-limit nan"),
        ("solve fork.txt --lam 2 --output no/x.json", "no folder no"),
        ("solve fork.txt --lam 2 --output fork.txt", "it is the input"),
        ("solve fork.txt --lam 2 --output .", "it is a folder"),
        ("solve fork.txt --lam 2 --plot x.bmp", ".png, .svg"),
        ("solve fork.txt --lam 2 --output plan.csv", "`csd-games show plan.json --csv > plan.csv`"),
        ("roster fork.txt --lam 2 --scans 3 --output plan.png", "Use --plot plan.png"),
        ("roster fork.txt --lam 2 --scans 2 --output plan.json", "It takes 3."),
        ("solve fork.txt --lam 2 --values load", "neither a file nor"),
        ("sample fork.txt --values load", "needs a graph file and --lam"),
        ("assess - --lam 2 --defense -", "Only one file"),
        ("assess fork.txt --lam 2 --defense gone.csv", "gone.csv: Cannot open"),
        ("show fork.txt", "not a stored solution"),
        ("verify fork.txt --time-limit -1", "--time-limit -1"),
        ("verify fork.txt --independent --time-limit -1", "--time-limit -1"),
        ("solve example:mars --lam 2", "abilene, forthnet"),
        ("verify fork.txt", "not a stored solution"),
        ("sample fork.txt", "add --lam"),
        ("sample fork.txt --lam 2 --json --csv", "exclude each other"),
        ("sweep fork.txt --lam 4-2", "rising ranges"),
        ("sweep fork.txt --lam 1-6", "Use --lam <= 5"),
        ("sweep fork.txt --target half", "not a probability"),
        ("sweep fork.txt --target 25", "0.25 for 25%"),
        ("export fork.txt --lam 2 --output x.efg", ".nfg"),
        ("export fork.txt --lam 2 --output x.nfg --attackers 30", "write an .agg file, or"),
        ("export fork.txt --lam 2 --output x.agg --max-cells 9", "--max-cells 9. You can raise"),
        ("batch fork.txt --lam 2 --method guess --output x.jsonl", "no method 'guess'"),
        ("batch fork.txt --lam 2 --jobs 2 --scheduler=", "exclude each other"),
        ("batch fork.txt --lam 2 --output fork.txt", "no graph file"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, line, message):
    run = cli(line)
    assert (run.status, run.out) == (1, "")
    assert run.err.startswith("Error: ")
    assert run.err.count("\n") == 1
    assert message in run.err
    assert [path.name for path in Path().iterdir()] == ["fork.txt"]


def test_a_misused_option_exits_with_2(cli):
    assert cli("solve fork.txt").status == cli("solve fork.txt --lam two").status == 2


@pytest.mark.parametrize("command", COMMANDS.split())
def test_each_command_has_help(cli, command):
    shown = cli(f"{command} --help").out
    assert f"csd-games {command}" in shown
    assert "<bool>" not in shown


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("sw", ["sweep"]), ("solve x --ti", ["--time-limit"]), ("solve x -m na", ["nashpy"])],
)
def test_the_shell_completes_commands_flags_and_methods(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_CSD_GAMES_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"csd-games {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert cli("").out.split() == offered


def test_a_gap_may_be_written_like_a_target(cli):
    lines = {cli("batch fork.txt --lam 2 -j 1 --gap", gap).out for gap in ("1%", "0.01", "1/100")}
    assert len(lines) == 1
    assert lines != {cli("batch fork.txt --lam 2 -j 1 --gap 1").out}
    assert cli("solve fork.txt --lam 2 --gap 1/0").status == 2


def test_a_small_game_loads_nothing_heavy_and_prints_in_any_encoding(cli):
    script = (
        "import sys; from csd_adapters.cli import main; main('solve fork.txt --lam 2'.split());"
        "print({'numba', 'matplotlib', 'sympy', 'highspy', 'distributed'} & set(sys.modules))"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    out = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert "\\u03bb = 2" in out
    assert out.endswith("set()\n")


def test_verify_accepts_what_solve_stores(cli):
    stored = cli("solve fork.txt --lam 2 --json --output saved.json").out
    for run in (cli("verify saved.json"), cli("verify -", stdin=stored.encode())):
        assert run.status == 0
        assert "are an equilibrium" in run.out
    assert load_solution("saved.json").p_star == Fraction(1, 3)


@pytest.mark.parametrize(
    "change",
    [
        {"p_star": "1/2"},
        {"lower": "2/5", "upper": "2/5", "p_star": "2/5"},
        {"attack": [{"vertex": "a", "probability": "1"}]},
        {"lam": 3},
        {"format": 2},
    ],
)
def test_verify_fails_on_a_false_claim(cli, change):
    stored = cli("solve fork.txt --lam 2 --json").json | change
    run = cli("verify -", stdin=json.dumps(stored).encode())
    assert (run.status, run.out) == (1, "")
    run = cli("verify - --independent", stdin=json.dumps(stored).encode())
    assert (run.status, run.out) == (1, "")
    assert run.err.startswith("-: ")


def test_the_independent_checker_runs_apart_and_its_status_is_passed_on(cli, monkeypatch):
    cli("solve fork.txt --lam 2 --output saved.json")
    Path("json.py").write_text("raise SystemExit(9)")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    run = cli("verify saved.json --independent")
    assert (run.status, run.out.startswith("Every claim holds")) == (0, True)
    assert cli("verify saved.json --independent --time-limit 0").status == 3


def test_a_compile_is_announced_once_and_off_the_result(cli, monkeypatch):
    import numba

    def compile_twice(*arguments, **options):
        _start_numba()
        assert numba.njit(lambda: 1)() + numba.njit(lambda: 2)() == 3
        return solve(*arguments, **options)

    monkeypatch.setattr("csd_adapters.cli.options.solve", compile_twice)
    run = cli("solve fork.txt --lam 2 --json")
    assert (run.json["p_star"], run.err.count("Compiling")) == ("1/3", 1)


def test_each_picture_is_written(cli):
    cli("solve fork.txt --lam 2 --output saved.json --plot network.png")
    cli("plot saved.json defense.svg --subgraphs 2")
    cli("sweep fork.txt --plot curve.pdf")
    assert Path("network.png").read_bytes().startswith(b"\x89PNG")
    assert "2 likeliest of 3" in Path("defense.svg").read_text(encoding="utf-8")
    assert Path("curve.pdf").read_bytes().startswith(b"%PDF")


def test_ctrl_c_before_the_answer_says_that_nothing_was_saved(cli, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    assert "Nothing was saved" not in cli("solve fork.txt --lam 2 -o kept.json").err
    monkeypatch.setattr("csd_adapters.cli.options.solve", interrupted)
    run = cli("solve fork.txt --lam 2 -o kept.json")
    assert run.status == 130
    assert "Nothing was saved to kept.json. That file is as it was." in run.err


def test_ctrl_c_during_the_imports_prints_no_traceback():
    program = """
import sys
class Pressing:
    def find_spec(self, name, *_):
        if name == "networkx":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Pressing())
from csd_adapters.cli import main
sys.exit(main(["demo"]))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (
        130,
        "Interrupted while starting. Nothing was saved.\n",
    )
