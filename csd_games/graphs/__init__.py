"""Graph structure that knows no game: the numbered network, listing, counting, trees, covers."""
