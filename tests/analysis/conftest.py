import pytest

from csd_games.analysis import pricing


@pytest.fixture(params=["listed", "searched"], scope="module")
def _listed_or_searched(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "searched":
            patch.setattr(pricing, "_MOST_LISTED", 0)
            patch.setattr(pricing, "_MOST_LISTED_UNIONS", 0)
        yield
