"""The families of moves: connected scans, listed ones, an oracle's, and the unions of any."""
