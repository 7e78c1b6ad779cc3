"""The game itself: its rules, strategies, solutions, and the verification of a profile."""
