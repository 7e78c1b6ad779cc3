"""to_frame and to_latex label the numbers that the rules give."""

import re
import shutil
import subprocess
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from csd_adapters import to_frame, to_latex
from csd_games import CSDError, DefenseGame, InvalidTypeError, TooLargeError, solve
from csd_games.planning import p_star_curve
from tests.adapters.games import FORK, each_game, pure_payoffs

SPECIAL = ["[1]", "*x", r"\input{a}", "50% & $5 #1", "a_b^c~", "<p>|", "x--y", "!`", "Zürich\n", 7]


@each_game
def test_a_games_frame_holds_the_payoffs(game, p_star):
    frame = to_frame(game)
    assert list(frame.columns) == list(game.vertices)
    assert frame.to_numpy().tolist() == [
        [pure_payoffs(game, move, [vertex])[0] for vertex in game.vertices]
        for move in game.subgraphs()
    ]


@each_game
def test_a_solutions_frame_holds_fractions_for_every_vertex(game, p_star):
    solution = solve(game)
    frame = to_frame(solution)
    assert (list(frame.columns), list(frame.index)) == (["coverage", "attack"], list(game.vertices))
    assert {type(cell) for cell in frame.to_numpy().flat} == {Fraction}
    assert dict(frame["coverage"].items()) == solution.coverage
    assert {v: share for v, share in frame["attack"].items() if share} == solution.attack


def test_a_vertex_that_is_a_tuple_stays_one_label():
    frame = to_frame(DefenseGame(nx.grid_2d_graph(1, 2), 2))
    assert (frame.columns.nlevels, list(frame.index)) == (1, ["(0, 0), (0, 1)"])


def test_latex_takes_integer_vertices_and_keeps_fractions():
    lines = to_latex(DefenseGame(nx.path_graph(3), 2, values={0: 3, 1: 1, 2: 2})).splitlines()
    assert lines[2:6] == [
        r"move & 0 & 1 & 2 \\",
        r"\hline",
        r"0, 1 & 1 & 1 & 1/3 \\",
        r"1, 2 & 0 & 1 & 1 \\",
    ]


def test_latex_spells_out_its_special_characters():
    lines = to_latex(solve(DefenseGame(nx.path_graph(SPECIAL), 1))).splitlines()
    assert [line.partition(" & 1/10")[0] for line in lines[5:10]] == [
        "{}[1]",
        "{}*x",
        r"\textbackslash{}input\{a\}",
        r"50\% \& \$5 \#1",
        r"a\_b\textasciicircum{}c\textasciitilde{}",
    ]


def body(text):
    """The cells of a table, without its header."""
    return [line[:-3].split(" & ") for line in text.splitlines() if line.endswith(r" \\")][1:]


@pytest.mark.parametrize("names", [[1, 2.5], [2**63 + 1, -1, 0.5], [np.int64(1), 2.5], [True, 2]])
def test_mixed_names_stay_what_they_are(names):
    game = DefenseGame(nx.path_graph(names), 1)
    for labels in to_frame(game).columns, to_frame(solve(game)).index:
        assert [(type(v), v) for v in labels] == [(type(v), v) for v in names]


def test_numpy_does_not_show_in_a_name():
    game = DefenseGame(nx.path_graph(map(tuple, np.array([[0, 1], [2, 3]]))), 2)
    assert list(to_frame(game).index) == ["(0, 1), (2, 3)"]
    assert "np." not in to_latex(game) + to_latex(solve(game))


def test_the_top_rows_are_the_most_attacked_and_then_the_most_scanned():
    rows = body(to_latex(solve(DefenseGame(FORK, 2)), digits=2, top=4))
    assert [row[1:] for row in rows[:4]] == [["0.33", "0.33"]] * 3 + [["0.67", "0.00"]]
    assert rows[3:] == [["3", "0.67", "0.00"], [r"\multicolumn{3}{l}{and 1 more}"]]


def test_a_small_chance_is_not_rounded_to_never():
    solution = solve(DefenseGame(nx.empty_graph(2), 1, values={0: 10**6, 1: 1}))
    assert body(to_latex(solution, digits=2))[1] == ["1", "$<$0.01", "1.00"]


def test_a_sweep_is_one_table_that_rounds_to_the_safe_side():
    curve = p_star_curve(nx.path_graph(3), [1, 2], values=dict.fromkeys(range(3), 2))
    text = to_latex(curve, digits=2)
    assert r"$\lambda$ & loss & $p^*$ \\" in text
    assert body(text) == [["1", "1.34", "0.33"], ["2", "1.00", "0.50"]]
    assert to_latex(iter(curve.values()), digits=2) == text
    assert body(to_latex([solve(DefenseGame(nx.cycle_graph(3), 2))], digits=1)) == [["2", "0.6"]]


def test_a_list_shows_what_differs_and_calls_no_bound_p_star():
    path = nx.path_graph(5)
    rough, two = solve(DefenseGame(path, 2), "tight-cover"), solve(DefenseGame(path, 2, teams=2))
    frame = to_frame({"rough": rough, "two": two})
    assert list(frame.columns) == ["λ", "teams", "lower", "upper"]
    assert list(frame.loc["rough"]) == [2, 1, Fraction(1, 3), Fraction(2, 5)]


def test_other_scripts_name_another_engine():
    assert "fontspec" in to_latex(DefenseGame(nx.path_graph(["Αθήνα"]), 1)).splitlines()[0]


def compiled(table, folder):
    """The log of pdfLaTeX, given only the packages that the table names."""
    packages = "".join(re.findall(r"^% Needs (.*)", table, re.MULTILINE))
    document = rf"\documentclass[12pt]{{article}}{packages}\begin{{document}}"
    (folder / "paper.tex").write_text(f"{document}\n{table}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout
    return done.stdout.decode(errors="replace")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_the_packages_that_it_names_and_fits_the_page(tmp_path):
    game = DefenseGame(nx.path_graph([*SPECIAL, "Ko\u0308ln", "Dąbrowa", "Iași"]), 2)
    compiled(to_latex(game), tmp_path)
    compiled(to_latex([solve(game)]), tmp_path)
    for rows in 35, 100:
        log = compiled(to_latex(solve(DefenseGame(nx.cycle_graph(rows), 2))), tmp_path)
        assert r"Overfull \vbox" not in log
    assert "3 pages" in log


@pytest.mark.parametrize("option", [{"digits": -1}, {"top": 0}, {"top": 2.5}, {"longtable": "no"}])
def test_a_bad_option_is_named(option):
    with pytest.raises(CSDError, match=next(iter(option))):
        to_latex(DefenseGame(FORK, 2), **option)


@pytest.mark.parametrize("export", [to_frame, to_latex])
def test_what_makes_no_table_is_refused(export):
    with pytest.raises(InvalidTypeError, match="DefenseGame or a Solution, not Graph"):
        export(FORK)
    with pytest.raises(TooLargeError, match=r"Pass solve\(game\)"):
        export(DefenseGame(nx.complete_graph(60), 30), max_cells=1000)
