"""``python -m csd_adapters.cli`` is ``csd-games``, for when that is not on the path."""

import sys

from csd_adapters.cli import main

if __name__ == "__main__":
    sys.exit(main())
