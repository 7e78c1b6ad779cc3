"""Each file in ``released/`` holds the names, arguments and flags of the commit that names it."""

import json

import pytest

from tests.surface import RELEASED, surface


def keeps_working(old, new):
    """Whether every call that fitted the old arguments means the same with the new ones."""

    def fits(was, now):  # An argument may gain a default.
        return was in (now, now.partition("=")[0])

    placed = [argument for argument in old if not argument.startswith("keyword ")]
    named = [argument.removeprefix("keyword ") for argument in old[len(placed) :]]
    rest = [argument.removeprefix("keyword ") for argument in new[len(placed) :]]
    return (
        len(new) >= len(placed)
        and all(map(fits, placed, new))
        and all(any(fits(was, now) for now in rest) for was in named)
        and all("=" in now or now in named for now in rest)
    )


@pytest.mark.parametrize("commit", ["c07db3d", "0173323"])
def test_what_was_released_is_still_there(commit):
    released, today = json.loads((RELEASED / f"{commit}.json").read_text()), surface()
    assert released.keys() - today.keys() == set()
    broken = {name for name, old in released.items() if not keeps_working(old, today[name])}
    assert {name: (released[name], today[name]) for name in broken} == {}


@pytest.mark.parametrize(
    ("new", "works"),
    [
        (["a", "b=1", "c=None", "keyword k=0"], True),
        (["a=2", "b=1", "k=0"], True),
        (["a", "c=None", "b=1", "keyword k=0"], False),
        (["a", "b=2", "keyword k=0"], False),
        (["a", "keyword b=1", "keyword k=0"], False),
        (["a", "b=1"], False),
        (["a", "b=1", "keyword k=0", "keyword needed"], False),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(new, works):
    assert keeps_working(["a", "b=1", "keyword k=0"], new) is works
