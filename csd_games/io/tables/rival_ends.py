"""Weigh another pair of an edge list's columns against the pair that is expected to hold the ends.

Any two columns give some graph, so a pair is a rival only for a reason that the user can be told.
"""

from csd_games.io.tables.columns import EDGE_ID, Pair
from csd_games.io.tables.headings import likely_end_columns

__all__ = ["FEWEST_ROWS", "Ends", "reason_to_doubt", "reason_to_pass_over"]

Ends = tuple[int, int]

FEWEST_ROWS = 8  # Fewer can fit any reading by chance.
SMALL = 20  # Weights up to this are common, and are the numbers of vertices too.


def reason_to_doubt(usual: Pair, rival: Pair, ends: Ends, is_named: bool) -> str | None:
    """Why the rival, at these places, may hold the ends. ``is_named`` is said of the usual pair."""
    if rival.is_mixed or rival.fault or rival.has_ports:
        return None
    if usual.has_ports and rival.sources is usual.sources:  # r1, eth0, r2
        return "a port seems to stand between two devices"
    are_twins = likely_end_columns([end.heading or "" for end in rival.ends])
    if usual.oddity and (are_twins or rival.is_sound):  # 0.25, a, b
        return f"the expected ones have {usual.oddity}"

    # Against a header, or past the third column, only strong evidence counts.
    if is_named and ends == (0, 1) and {*rival.ends}.isdisjoint(usual.ends):  # a, b, from, to
        is_as_good = rival.is_sound and rival.flaws <= usual.flaws
        return "the first two make as good a graph" if is_as_good else None
    shares_words = rival.is_linked and not usual.is_linked and not rival.sources.is_numeric
    if is_named or max(ends) > 2:
        return "only others share names" if shares_words and rival.is_sound else None

    if ends == (1, 2) and usual.has_key and _could_follow_key(usual, rival):  # 1, a, b
        return "the first may only number or time the rows"
    if usual.is_mixed and not usual.fault and not usual.is_linked:  # a, 5, b
        is_graph = rival.is_linked or rival.is_simple
        return "the expected ones pair a name with a number" if is_graph else None
    if shares_words:  # a, red, b
        return "only others share names"
    if not usual.fault and _is_more_like_a_graph(usual, rival):  # 1, 5, 2
        return "others make fewer loops, repeats and pieces"
    return None


def _could_follow_key(usual: Pair, rival: Pair) -> bool:
    """Whether rows such as ``7 3 4`` could be a row number and an edge.

    They could also be a child, its parent and a weight. But those give a forest, and the parents
    and the weights seldom give a simple graph.
    """
    keys, (sources, targets) = usual.sources, rival.ends
    if usual.fault and keys.heading:  # It may be a table of numbered vertices.
        return rival.is_linked
    is_forest = usual.rows - min(usual.loops, 1) + usual.pieces <= usual.order
    if usual.oddity or (keys.is_counter and not is_forest):  # They are no children and parents.
        return len(targets.uses) > 1 or keys.is_clock or rival.is_simple
    is_constant = len(targets.uses) == 1
    is_id = targets.is_counter and len(sources.uses) == 1 and not usual.loops  # Of a star's edges.
    if is_constant or is_id or targets.cells == keys.cells:
        return False
    return rival.is_simple and (_could_be_vertex_numbers(rival.numbers) or rival.overlap > 0.5)


def _could_be_vertex_numbers(numbers: set[int]) -> bool:
    """Whether they have no gaps, or are too large for common weights."""
    return not numbers or max(numbers) - min(numbers) < len(numbers) or min(numbers) > SMALL


def _is_more_like_a_graph(usual: Pair, rival: Pair) -> bool:
    """True ends make few loops, repeats and pieces, and their two columns share their names."""
    if rival.loops or rival.repeats > min(usual.repeats, rival.rows / 10):
        return False
    more_shared = rival.overlap - usual.overlap
    may_be_ids = rival.targets.is_counter
    if more_shared > 0.2 and not may_be_ids and rival.flaws <= usual.flaws:
        return True

    # Otherwise it must halve the flaws, and not as a forest: a vertex and any length make one.
    if 2 * rival.flaws >= usual.flaws or rival.order > rival.rows + 1:
        return False
    slips = usual.loops + usual.repeats
    if rival.sources.is_numeric and slips:  # One slip may be in any list.
        has_several = usual.loops > 1 or (slips > 1 and not may_be_ids)
        return has_several or more_shared > 0 or not usual.is_linked
    # A star or a bipartite graph shares no names, and nor do a vertex and a tag.
    is_matching = usual.pieces == usual.rows and not usual.sources.are_most(EDGE_ID)
    return not (usual.is_linked or is_matching or rival.is_linked)


def reason_to_pass_over(usual: Pair, best: Pair, rivals: list[Pair]) -> str | None:
    """What rules the usual pair out, if the best rival is the only sound one beyond chance."""
    if usual.rows < FEWEST_ROWS or [pair for pair in rivals if pair.is_sound] != [best]:
        return None
    has_tags = any(len(end.uses) <= usual.rows / 4 and not end.is_numeric for end in usual.ends)
    if best.sources is usual.sources and best.sources.is_counter and not has_tags:
        return None  # Beside serial numbers, any small figures make a simple graph.
    if usual.oddity or usual.is_linked:
        return usual.oddity or None
    has_key = usual.has_key and best.order > 9 and not best.targets.is_counter
    has_large_names = min(best.numbers, default=0) > SMALL
    return "no names in common" if has_tags or has_key or has_large_names else None
