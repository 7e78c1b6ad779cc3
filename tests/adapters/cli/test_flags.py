import pytest

from csd_adapters.cli.flags import in_flags
from csd_games.io.options import option


@pytest.fixture(autouse=True)
def command(monkeypatch):
    monkeypatch.setattr("csd_adapters.cli.flags.offered", {"--lam", "--time-limit", "--method"})


@pytest.mark.parametrize(
    ("python", "flags"),
    [
        ("lam=9, but no. Use lam <= 5.", "--lam 9, but no. Use --lam <= 5."),
        ("With teams=3, use a longer time_limit.", "With teams = 3, use a longer --time-limit."),
        ("It's lam=2. Use the method 'auto'.", "It's --lam 2. Use --method auto."),
        (f"Use {option('header', False)}.", "Use --no-header."),
        (f"Use {option('column', 'Load (kW)', 'values-')}.", "Use --values-column 'Load (kW)'."),
        (option("sheet", "Ann's (2)") + ", or", """--sheet 'Ann'"'"'s (2)', or"""),
    ],
)
def test_arguments_become_flags(python, flags):
    assert in_flags(python) == flags


@pytest.mark.parametrize(
    "text", ["'lam=2' is no vertex.", "runs/lam=2/a: No.", "lam.txt: No.", "Add --lam.", "A clam."]
)
def test_the_user_s_own_words_stay(text):
    assert in_flags(text) == text


def test_the_advice_of_a_planning_command_names_its_flag(cli):
    run = cli("fewest-teams example:germany50 --lam 7 --target 0.98 --time-limit 0")
    assert "a longer --time-limit" in run.err
