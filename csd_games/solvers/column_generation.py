from csd_games.solvers.with_nashpy import NashpySolver


class ColumnGenerationSolver(NashpySolver):
    name = "column-generation"
