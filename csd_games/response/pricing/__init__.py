"""The pricing problem of column generation: which moves outweigh a bar, at given prices."""
