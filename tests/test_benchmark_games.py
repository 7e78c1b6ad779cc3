"""Without the shared folder, the benchmark builds the very same games."""

import pytest

from benchmarks import games, networks
from tests.oracles import shared, shared_rows


@pytest.mark.parametrize("name", networks.SOURCES)
def test_a_built_network_has_the_shared_edges_in_the_same_order(name):
    expected = shared(f"networks/{name}.edges").read_text(encoding="utf-8")
    if reason := networks.why_not_built(name):
        pytest.skip(reason)
    assert networks.edge_list(name).splitlines()[1:] == expected.splitlines()[1:]


@pytest.fixture
def unshared(monkeypatch, tmp_path):
    """No shared folder, and no package but networkx."""
    monkeypatch.setattr(games, "NETWORKS", tmp_path / "absent")
    monkeypatch.setattr(games, "BUILT", tmp_path / "built")
    monkeypatch.setattr(networks, "find_spec", "networkx".__eq__)
    for name in "is_available", "network_file":
        monkeypatch.setattr(games, name, getattr(games, name).__wrapped__)


def test_the_games_are_the_shared_ones():
    shared("networks")
    rows = [(row["network"], int(row["lam"])) for row in shared_rows("networks/values.tsv")]
    assert [(name, lam) for name, lams in games.LAMS.items() for lam in lams] == rows


@pytest.mark.usefixtures("unshared")
def test_what_cannot_be_built_is_skipped_and_named(capsys):
    known = games.known_games()
    assert {game.network for game in known} == {"karate", "lesmis", "tree1000"}
    assert known[0] == games.KnownGame("karate", 34, 3, p_star=None)
    notes = capsys.readouterr().err
    assert "Skipping Kdl: ../shared is absent, and no package ships it." in notes
    assert "Skipping Net3: ../shared is absent, and the package wntr is not installed." in notes
    with pytest.raises(SystemExit, match="needs Kdl"):
        games.read_network("Kdl")
