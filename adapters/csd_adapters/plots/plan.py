"""Choose which scans of a defense go on which copy of the map, and label them."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np

from csd_adapters.kinds import AnySolution
from csd_adapters.plots.scene import numbered
from csd_adapters.wording import move_noun, sure_percent
from csd_games.model.deployment import scans_of
from csd_games.model.distributions import common_denominator
from csd_games.support.arrays import Integers
from csd_games.support.text import counted

__all__ = ["MOST_MAPS", "Map", "Plan", "Zone", "plan_of"]

MOST_MAPS = 4


@dataclass(frozen=True)
class Zone:
    """One scan on a map."""

    label: str
    members: Integers


@dataclass(frozen=True)
class Map:
    """One copy of the network, with the scans that are drawn on it."""

    title: str
    zones: list[Zone]


@dataclass(frozen=True)
class Plan:
    """The maps, and a caption that says how much of the defense they show."""

    maps: list[Map]
    caption: str


def plan_of(solution: AnySolution, most_maps: int = MOST_MAPS) -> Plan:
    """Single scans share maps. Scans that run at once get a map of their own."""
    return (_by_scan if solution.game.teams == 1 else _by_move)(solution, most_maps)


def _by_move(solution: AnySolution, most_maps: int) -> Plan:
    """A map for each of the likeliest moves, on which a zone bears the number of its team."""
    game, maps = solution.game, []
    for number, (move, share) in enumerate(islice(solution.defense.items(), most_maps), start=1):
        scans = enumerate(scans_of(move), start=1)
        zones = [Zone(f"T{team}", numbered(game, scan)) for team, scan in scans]
        maps.append(Map(f"Move {number}: {sure_percent(share)} of the time", zones))
    return Plan(maps, _caption(solution, len(maps)))


def _by_scan(solution: AnySolution, most_maps: int) -> Plan:
    """Share the scans out among the maps, likeliest first, so that few zones overlap."""
    game, n = solution.game, len(solution.game.vertices)
    # A roster may crowd the maps, since it is of use only as a whole.
    room = most_maps * n * (2 if solution.method == "roster" else 1)
    is_whole = sum(map(len, solution.defense)) <= room
    tolerated = min(game.lam - 1, max(1, game.lam // 5))  # Scans that meet at a hub stay legible.
    groups: list[list[Zone]] = []
    layers = np.zeros((most_maps, n), np.int64)
    for scan, label in zip(solution.defense, _labels(solution), strict=True):
        members = numbered(game, scan)
        overlaps = (layers[:, members] > 0).sum(axis=1)
        place = int(np.maximum(overlaps, tolerated).argmin())
        if not is_whole and overlaps[place] > max(tolerated, game.lam // 3):
            break
        if place == len(groups):
            groups.append([])
        groups[place].append(Zone(label, members))
        layers[place, members] += 1
    maps = [Map(counted(len(zones), "scan") if groups[1:] else "", zones) for zones in groups]
    return Plan(maps, _caption(solution, sum(map(len, groups))))


def _labels(solution: AnySolution) -> list[str]:
    """Each scan's number, with its turns in a roster or else its share, unless all are alike."""
    turns, total = common_denominator(solution.defense.values())
    if solution.method == "roster" or max(turns) == 1:
        return [f"{number}" + (f" ×{t}" if t > 1 else "") for number, t in enumerate(turns, 1)]
    return [f"{number}: {sure_percent(Fraction(t, total))}" for number, t in enumerate(turns, 1)]


def _caption(solution: AnySolution, shown: int) -> str:
    noun = move_noun(solution.game)
    total, (turns, length) = len(solution.defense), common_denominator(solution.defense.values())
    if shown < total:
        share = sure_percent(Fraction(sum(turns[:shown]), length))
        return f"The plan's {shown:,} likeliest of {total:,} {noun}s: {share} of the time together"
    if solution.method == "roster" and max(turns) > 1:
        return f"The whole roster: {length:,} equally likely {noun}s, counting repeats"
    each = f", each {sure_percent(Fraction(1, total))} of the time" if length == total > 1 else ""
    return f"The whole plan: {counted(total, noun)}{each}"
