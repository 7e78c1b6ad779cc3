from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, cycle
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.collections import PathCollection
from scipy.spatial.distance import pdist

from csd_adapters.plots import plot_curve, plot_defense, plot_game, plot_solution, plot_zones
from csd_adapters.plots.layout import layout
from csd_games import (
    DefenseGame,
    InvalidTypeError,
    InvalidValueError,
    assess,
    example_network,
    solve,
)
from csd_games.planning import p_star_curve, roster
from csd_games.theory import paper_example


@pytest.fixture(autouse=True)
def _no_open_figures():
    plt.close("all")
    yield
    plt.close("all")


def solved(graph, lam, method="auto"):
    return solve(DefenseGame(graph, lam), method)


def names(axes):
    return {text.get_text() for text in axes.texts}


def test_given_coordinates_keep_their_shape():
    pos = {0: (0, 0), 1: (3000, 0), 2: (3000, 4000)}
    points, known = layout(DefenseGame(nx.path_graph(3), 2), pos)
    assert known == 3
    assert pdist(points) / pdist(points)[0] == pytest.approx([1, 5 / 3, 4 / 3])
    assert points[2, 1] > points[1, 1]


def test_a_vertex_without_coordinates_lies_between_its_neighbors():
    points, known = layout(DefenseGame(nx.path_graph(3), 2), {0: (0, 0), 2: (1000, 0)})
    assert known == 2
    assert points[0, 0] < points[1, 0] < points[2, 0]


@pytest.mark.parametrize(
    "graph",
    [nx.star_graph(30), nx.empty_graph(9), nx.disjoint_union(nx.cycle_graph(9), nx.path_graph(4))],
)
def test_no_two_vertices_coincide(graph):
    points, _ = layout(DefenseGame(graph, 1), None)
    assert pdist(points).min() > 0.1


def test_one_coverage_has_one_color_in_pictures_that_share_a_scale():
    def leaf_color(graph, lam):
        dots = plot_solution(solved(graph, lam), max_coverage=1).axes[0].collections[1]
        return dots.get_facecolors()[0].tolist()

    quarter = leaf_color(nx.star_graph(4), 2)
    assert quarter == leaf_color(nx.cycle_graph(4), 1) != leaf_color(nx.star_graph(4), 3)
    with pytest.raises(InvalidValueError, match="highest coverage is 1"):
        plot_solution(solved(nx.star_graph(4), 2), max_coverage=0.5)


def test_the_attacked_vertices_are_the_marked_ones():
    figure = plot_solution(solved(nx.star_graph(4), 2), pos={v: (v, v % 2) for v in range(5)})
    _, spared, attacked = figure.axes[1].collections
    assert (len(spared.get_offsets()), len(attacked.get_offsets())) == (1, 4)
    assert spared.get_offsets()[0, 0] < attacked.get_offsets()[:, 0].min()


def test_labels_on_a_crowded_map_do_not_overlap():
    figure = plot_solution(solved(example_network("forthnet"), 3))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for text in figure.axes[0].texts]
    assert len(boxes) > 50
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_each_panel_names_its_subgraph():
    solution = solved(nx.lollipop_graph(4, 3), 3)
    panels = plot_defense(solution, count=2).axes
    assert list(map(names, panels)) == [set(map(str, s)) for s in list(solution.defense)[:2]]


def test_a_large_network_names_only_what_stands_out():
    graph = nx.star_graph(100)
    solution = solved(graph, 2)
    assert names(plot_solution(solution).axes[0]) == {"0"}
    small_maps = [len(axes.child_axes) for axes in plot_defense(solution, count=2).axes]
    assert small_maps == [1, 1]


def test_the_small_map_hides_no_name():
    hooks = {v: (0, v % 9) if v % 9 < 5 else (v % 9 - 4, 4) for v in range(90)}
    pos = {v: (x + 1000 + 10 * (v // 9), y) for v, (x, y) in hooks.items()}
    figure = plot_defense(solved(nx.path_graph(90), 9), count=2, pos=pos)
    figure.draw_without_rendering()
    for close_up in figure.axes:
        (small_map,) = close_up.child_axes
        boxes = [text.get_window_extent().padded(-1) for text in close_up.texts]
        assert boxes
        assert not small_map.bbox.count_overlaps(boxes)


def test_names_are_not_formulas_or_markup(tmp_path):
    odd = [r"$\nonsense{$", "<b>&", "--> x"]
    figure = plot_solution(solved(nx.path_graph(odd), 2), tmp_path / "odd.svg")
    assert names(figure.axes[0]) == set(odd)
    assert ElementTree.parse(tmp_path / "odd.svg").getroot().tag.endswith("svg")


def test_the_curve_shows_p_star_beside_the_bound():
    lines = plot_curve(p_star_curve(nx.path_graph(5), [3, 2])).axes[0].lines
    drawn = {line.get_label(): line.get_xydata() for line in lines}
    assert drawn["p*"] == pytest.approx(np.array([[2, 1 / 3], [3, 1 / 2]]))
    assert drawn["the bound λ/n"] == pytest.approx(np.array([[2, 0.4], [3, 0.6]]))


def test_open_bounds_are_not_drawn_as_p_star():
    axes = plot_curve([solved(nx.path_graph(5), 2, "tight-cover")]).axes[0]
    assert axes.get_legend_handles_labels()[1] == ["the bound λ/n", "bounds on p*"]


def test_one_vertex_can_be_drawn_in_a_notebook():
    for plot in (plot_solution, plot_defense, plot_zones):
        assert plot(solved(nx.empty_graph(1), 1))._repr_png_().startswith(b"\x89PNG")


def test_an_unknown_ending_writes_nothing(tmp_path):
    with pytest.raises(InvalidValueError, match="End the name"):
        plot_curve([solved(nx.path_graph(2), 1)], tmp_path / "curve.bmp")
    assert not list(tmp_path.iterdir())


def places(figure, zorder):
    """For each map and color on a layer, the ranks of its vertices from left to right."""
    dots = [c for axes in figure.axes for c in axes.collections if isinstance(c, PathCollection)]
    xs, groups = sorted({x for each in dots for x, _ in each.get_offsets()}), {}
    for each in (each for each in dots if each.zorder == zorder):
        for (x, _), color in zip(each.get_offsets(), cycle(each.get_facecolors())):
            groups.setdefault((each, *color), set()).add(xs.index(x))
    return list(groups.values())


def in_a_row(n):
    return {v: (1000 * v, 1000 * (v % 2)) for v in range(n)}


def test_the_zones_are_the_scans_of_the_roster():
    plan = roster(DefenseGame(nx.cycle_graph(7), 3), 5)
    figure = plot_zones(plan, pos=in_a_row(7))
    assert sorted(map(sorted, places(figure, 0.5))) == sorted(map(sorted, plan.defense))
    assert figure.get_suptitle().startswith("λ = 3, guarantee 40%, p* ≤ 42.9%")


def test_an_optimal_network_shows_its_plan():
    figure = plot_solution(solved(nx.path_graph(6), 3), pos=in_a_row(6))
    assert "defense-optimal" in figure.get_suptitle()
    assert sorted(map(sorted, places(figure, 0.5))) == [[0, 1, 2], [3, 4, 5]]


def test_the_papers_example_shows_its_attack_and_rounds_three_sevenths_one_way():
    figure = plot_solution(solve(paper_example("non-uniform")))
    assert figure.axes[-1].get_title().startswith("Attack: on ")
    texts = " ".join(text.get_text() for text in figure.findobj(plt.Text))
    assert "42.8%" in texts
    assert "42.9%" not in texts


def curve_of_one(solution, *path, **options):
    return plot_curve([solution], *path, **options)


each_picture = pytest.mark.parametrize(
    "plot", [plot_solution, plot_zones, plot_defense, curve_of_one]
)


@each_picture
def test_a_picture_goes_on_the_callers_axes_and_leaves_the_rest_alone(plot):
    figure, (left, right) = plt.subplots(1, 2)
    assert plot(solved(nx.path_graph(5), 2), ax=right) is figure
    assert (left.has_data(), right.has_data()) == (False, True)
    assert (figure.axes, figure.get_suptitle(), figure.texts) == ([left, right], "", [])
    assert plt.get_fignums() == [figure.number]
    with pytest.raises(InvalidTypeError, match="ax is of type Figure"):
        plot(solved(nx.path_graph(5), 2), ax=figure)


@pytest.mark.parametrize("plot", [plot_solution, plot_zones, plot_defense, plot_curve])
def test_a_game_is_not_a_solution(plot):
    with pytest.raises(InvalidTypeError, match="not DefenseGame"):
        plot(DefenseGame(nx.path_graph(2), 1))


def test_one_panel_rings_the_attacked_vertices_and_two_show_them_apart():
    solution, (alone, *pair) = solved(nx.star_graph(4), 2), plt.subplots(1, 3)[1]
    plot_solution(solution, ax=alone)
    assert len(alone.collections[-1].get_offsets()) == 4
    plot_solution(solution, ax=pair)
    assert pair[1].get_title() == "Attack: on 4 of 5 vertices"
    with pytest.raises(InvalidValueError, match="3 axes"):
        plot_solution(solution, ax=[alone, *pair])


@each_picture
def test_pyplot_holds_a_picture_unless_it_is_for_a_file_or_of_another_thread(plot, tmp_path):
    solution = solved(nx.path_graph(5), 2)
    plot(solution, tmp_path / "picture.svg")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(plot, solution).result()
    assert not plt.get_fignums()
    assert plot(solution) is plt.gcf()


def test_each_map_of_several_teams_shows_one_move_and_numbers_the_teams():
    moves = {((0, 1), (3, 4)): "3/4", ((1, 2), (4, 5)): "1/4"}
    plan = assess(DefenseGame(nx.path_graph(6), 2, teams=2), moves)
    figure = plot_zones(plan, pos=in_a_row(6))
    assert places(figure, 0.5) == [{0, 1}, {3, 4}, {1, 2}, {4, 5}]
    assert figure.axes[1].get_title() == "Move 2: 25% of the time"
    assert names(plot_defense(plan).axes[0]) == {"T1", "T2", "0", "1", "3", "4"}


def test_the_pieces_of_an_allowed_scan_are_tied_together():
    plan = solve(DefenseGame(nx.path_graph(5), allowed=[{0, 1, 4}, {2}, {3}]))
    figure = plot_zones(plan, pos=in_a_row(5))
    assert sorted(map(sorted, places(figure, 0.5))) == [[0, 1, 4], [2], [3]]
    (ties,) = (each for each in figure.axes[0].collections if each.zorder == 0.45)
    assert len(ties.get_segments()) == 1


def test_the_curve_runs_over_the_teams_or_has_a_line_for_each_number_of_them():
    ring = nx.cycle_graph(5)
    curve = [solve(DefenseGame(ring, lam, teams=d)) for lam in (1, 2) for d in (1, 2)]

    def drawn(solutions):
        lines = plot_curve(solutions).axes[0].lines
        return {line.get_label(): line.get_xydata().tolist() for line in lines}

    assert drawn(curve[2:])["p*"] == drawn(curve[2:])["the bound dλ/n"] == [[1, 0.4], [2, 0.8]]
    assert drawn(curve)["p*, 2 teams"] == [[1, 0.4], [2, 0.8]]
    assert drawn(curve)["p*, 1 team"] == [[1, 0.2], [2, 0.4]]


def test_a_plan_that_is_cut_says_how_much_is_shown():
    ring = nx.cycle_graph(12)
    scans = [[(start + step) % 12 for step in range(11)] for start in ring]
    title = plot_zones(assess(DefenseGame(ring, 11), scans)).get_suptitle()
    assert title.endswith("4 likeliest of 12 scans: 33.3% of the time together")


@pytest.mark.parametrize("plot", [plot_solution, plot_zones])
def test_vertices_that_are_never_scanned_are_crossed_out(plot):
    routine = assess(DefenseGame(nx.path_graph(5), 2), [(0, 1), (1, 2)])
    assert places(plot(routine, pos=in_a_row(5)), 3) == [{3, 4}]


def test_with_values_the_curve_has_the_loss_and_no_false_bound():
    curve = p_star_curve(nx.path_graph(3), [1, 2], values={0: 8, 1: 1, 2: 2})
    figure = plot_curve(curve)
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert axes.get_legend_handles_labels()[1] == ["p*"]
    assert max(axes.child_axes[0].get_ylim()) == pytest.approx(8)


@pytest.mark.parametrize("plot", [plot_solution, plot_zones])
def test_with_values_an_unscanned_vertex_is_hollow_and_keeps_its_size(plot):
    game = DefenseGame(nx.path_graph(4), 2, values={0: 8, 1: 8, 2: 4, 3: 1})
    figure = plot(assess(game, [(0, 1)]), pos=in_a_row(4))
    hollow, filled = figure.axes[0].collections[1:3]
    assert not places(figure, 3)
    assert hollow.get_facecolors().tolist() == [[1, 1, 1, 1]]
    assert hollow.get_sizes() / filled.get_sizes() == pytest.approx([1 / 2, 1 / 8])


def test_a_title_leads_with_the_loss_and_holds_no_long_fraction():
    game = DefenseGame(nx.empty_graph(2), 1, values={0: 30011, 1: 10007})
    assert plot_solution(solve(game)).get_suptitle() == "Loss 7,504.63 at λ = 1, p* ≈ 74.9%"


def test_an_unsolved_game_shows_its_values_and_its_allowed_scans():
    values = dict(zip(range(3), [4, 0, 2.5], strict=True))
    game = DefenseGame(nx.path_graph(3), values=values, allowed=[{0, 2}, {1}])
    figure = plot_game(game, pos=in_a_row(3))
    assert names(figure.axes[0]) == {"0 (4)", "1 (0)", "2 (2.5)", "S1", "S2"}
    assert places(figure, 0.5) == [{0, 2}, {1}]
    with pytest.raises(InvalidTypeError, match="use plot_solution"):
        plot_game(solve(game))


def test_numpy_does_not_show_in_a_name():
    game = DefenseGame(nx.path_graph(map(tuple, np.array([[0, 1], [2, 3]]))), 2)
    assert names(plot_game(game).axes[0]) == {"(0, 1)", "(2, 3)"}
