import os
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import grimp
import networkx as nx

ROOT = Path(__file__).parents[1]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def output_of(program, **environment):
    command = [
        sys.executable,
        "-c",
        f"import sys, networkx as nx\nfrom csd_games import *\n{program}",
    ]
    return subprocess.check_output(command, env=os.environ | environment, text=True).strip()


def test_imports_form_no_circle():
    """import-linter compares siblings. This also sees a circle through a package's own file."""
    imports = grimp.build_graph("csd_games", "csd_adapters", cache_dir=None)
    arrows = nx.DiGraph({m: imports.find_modules_directly_imported_by(m) for m in imports.modules})
    assert arrows.has_edge("csd_games.model.solution", "csd_games.model.game")
    assert list(nx.simple_cycles(arrows)) == []


def test_a_small_game_never_loads_numba():
    program = """
from csd_games.theory import weakest_vertices
for graph in nx.karate_club_graph(), nx.balanced_tree(2, 3):
    game = DefenseGame(graph, 3)
    solution = solve(game)
    assert verify(game, solution.defense, solution.attack) and weakest_vertices(game)
print("numba" in sys.modules)
"""
    assert output_of(program) == "False"


def test_every_process_gives_the_same_answer():
    program = """
graph = nx.relabel_nodes(nx.les_miserables_graph(), str.upper)
for lam, method in (2, "nashpy"), (5, "column-generation"):
    solution = solve(DefenseGame(graph, lam), method, seed=3)
    print([(sorted(s), p) for s, p in solution.defense.items()], solution.attack)
    print([sorted(s) for s in solution.sample(5, seed=1)])
"""
    assert output_of(program, PYTHONHASHSEED="1") == output_of(program, PYTHONHASHSEED="2") != ""


def test_the_api_page_lists_every_public_name():
    page = text_of("docs/reference/api.md")
    sections = dict(section.split("\n", 1) for section in page.split("\n## ")[1:])
    assert len(sections) == 9
    for module, text in sections.items():
        assert set(import_module(module).__all__) - set(re.findall(r"`(\w+)", text)) == set()
        assert f".. automodule:: {module}\n" in text_of("docs/reference/docstrings.md")


def test_the_citation_and_the_changelog_name_this_version():
    version = tomllib.loads(text_of("pyproject.toml"))["project"]["version"]
    assert f"\nversion: {version}\n" in text_of("CITATION.cff")
    assert f"\n## {version}\n" in text_of("CHANGELOG.md")


def test_the_readme_links_to_files_and_headings_that_exist():
    """Sphinx checks the links of the other pages."""
    links = re.findall(r"\]\((?!https:)([^#)]+)#?([^)]*)\)", text_of("README.md"))
    assert any(anchor for _, anchor in links)
    for name, anchor in links:
        assert (ROOT / name).exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(name), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
