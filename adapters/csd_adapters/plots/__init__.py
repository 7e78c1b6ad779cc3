"""Pictures of games and solutions. Importing this package needs matplotlib.

Each function returns a matplotlib ``Figure``, which a notebook or ``plt.show()`` shows. Given a
path that ends in ``.png``, ``.svg`` or ``.pdf``, it writes the file and opens no figure in pyplot.
Given ``ax``, it draws on your own axes.
"""

from csd_games.support.optional import require

require("matplotlib", package="matplotlib", purpose="Drawing a picture")

from csd_adapters.plots.curve import plot_curve  # noqa: E402
from csd_adapters.plots.defense import plot_defense  # noqa: E402
from csd_adapters.plots.game import plot_game  # noqa: E402
from csd_adapters.plots.network import plot_solution  # noqa: E402
from csd_adapters.plots.zones import plot_zones  # noqa: E402

__all__ = ["plot_curve", "plot_defense", "plot_game", "plot_solution", "plot_zones"]
