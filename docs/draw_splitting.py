"""Draw the theory page's reduction. Run it as ``python docs/draw_splitting.py``."""

from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

from csd_games.theory import set_splitting_game

PICTURE = Path(__file__).with_name("images") / "set-splitting.png"
COLORING = {"a": 0, "b": 1}
CHOSEN, OTHER, LEG, EDGE = "#8fc1ea", "#f6b26b", "#d5d8dc", "#6b7280"

# Each leg's direction from the center, and the need that it stands for.
LEGS = [
    ((-1, 0), "item a"),
    ((1, 0), "item b"),
    ((0, 1), "the group's 0-sides"),
    ((0, -1), "the group's 1-sides"),
]


def main() -> None:
    graph = set_splitting_game([["a", "b"]]).graph
    figure = Figure(figsize=(7.2, 4.6), layout="constrained")
    axes = figure.subplots()
    places, colors, labels = {}, {}, {}
    for item, x in ("a", -1), ("b", 1):
        for color, y in (0, 0.7), (1, -0.7):
            places[item, color], labels[item, color] = (x, y), f"{item}, {color}"
            colors[item, color] = CHOSEN if COLORING[item] == color else OTHER
    for number, ((x, y), need) in enumerate(LEGS):
        for step, name in enumerate(("head", "foot")):
            vertex = "leg", number, step
            places[vertex] = x * (2.4 + 1.4 * step), y * (1.6 + step)
            colors[vertex], labels[vertex] = LEG, name
        where, alignment = ((3.1 * x, 0.6), "center") if x else ((0.55, 2.1 * y), "left")
        axes.text(*where, need, ha=alignment, va="center", style="italic")
    fills = [colors[vertex] for vertex in graph]
    nx.draw(
        graph,
        places,
        axes,
        labels=labels,
        node_color=fills,
        edge_color=EDGE,
        node_size=900,
        font_size=10,
    )
    axes.set(xlim=(-4.4, 4.4), ylim=(-3, 3))
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
