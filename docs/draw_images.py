"""Draw the pictures in ``docs/images``. Run it as ``python docs/draw_images.py``."""

import io
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure
from PIL import Image

from csd_adapters.plots import plot_curve, plot_defense, plot_solution, plot_zones
from csd_games import DefenseGame, example_network, solve
from csd_games.planning import p_star_curve, roster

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

    save(plot_solution(solve(DefenseGame(example_network("forthnet"), lam=3))), "forthnet.png")

    germany = example_network("germany50")
    save(plot_zones(roster(DefenseGame(germany, lam=10), scans=5)), "germany50.png")
    curve = p_star_curve(germany, range(4, 13, 2), values="traffic")
    save(plot_curve(curve), "germany50-curve.png")
    save(plot_zones(roster(curve[10].game, scans=5)), "germany50-roster.png")


if __name__ == "__main__":
    main()
