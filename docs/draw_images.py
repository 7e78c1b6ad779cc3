"""Draw the pictures in ``docs/images``. Run it as ``python docs/draw_images.py``."""

import io
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure
from PIL import Image

from csd_adapters.plots import plot_curve, plot_defense, plot_solution
from csd_games import DefenseGame, example_network, solve
from csd_games.theory import p_star_curve

IMAGES = Path(__file__).with_name("images")
DPI, COLORS = 100, 256

FORK = nx.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("c", "e")])
FORK_POSITIONS = {"a": (0, 0), "b": (2, 0), "c": (4, 0), "d": (5, 2), "e": (5, -2)}


def save(figure: Figure, name: str) -> None:
    """Write a PNG with a palette, which takes a fraction of the space of full color."""
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=DPI)
    image = Image.open(stream).convert("RGB")
    image.quantize(COLORS).save(IMAGES / name, optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    fork = solve(DefenseGame(FORK, lam=2))
    save(plot_defense(fork, pos=FORK_POSITIONS), "fork-defense.png")
    save(plot_solution(fork, pos=FORK_POSITIONS), "fork.png")

    forthnet = p_star_curve(example_network("forthnet"), range(1, 13))
    save(plot_solution(forthnet[3]), "forthnet.png")
    save(plot_curve(forthnet), "forthnet-curve.png")

    germany = solve(DefenseGame(example_network("germany50"), lam=10))
    save(plot_defense(germany, count=3), "germany50.png")


if __name__ == "__main__":
    main()
