"""The heaviest union of several listed scans: the maximum coverage problem."""
