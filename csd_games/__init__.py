"""Exact, proven solutions of Connected Subgraph Defense games.

>>> game = DefenseGame(nx.petersen_graph(), lam=4)
>>> solution = solve(game)
>>> solution.p_star
Fraction(2, 5)
>>> verify(game, solution.defense, solution.attack).is_equilibrium
True
"""

from csd_games.analysis.assessing import assess
from csd_games.analysis.unrounding import make_exact
from csd_games.errors import (
    CSDError,
    FileFormatError,
    InvalidTypeError,
    InvalidValueError,
    MissingDependencyError,
    NotApplicableError,
    OracleError,
    SolverError,
    TooLargeError,
)
from csd_games.io import GraphFileWarning, read_graph, read_graphs
from csd_games.io.examples import example_network
from csd_games.io.solutions.file import load_solution, save_solution
from csd_games.model.deployment import Deployment, scans_of
from csd_games.model.families.oracle import ScanOracle
from csd_games.model.game import BestResponse, DefenseGame
from csd_games.model.solution import Interrupted, Solution, StageRecord, UnprovenError
from csd_games.model.verification import Deviation, Report, verify
from csd_games.solvers import Options, Progress, Proposal, Solver, available_methods, solve
from csd_games.solvers.batch import Outcome, solve_many

__all__ = [
    "BestResponse",
    "CSDError",
    "DefenseGame",
    "Deployment",
    "Deviation",
    "FileFormatError",
    "GraphFileWarning",
    "Interrupted",
    "InvalidTypeError",
    "InvalidValueError",
    "MissingDependencyError",
    "NotApplicableError",
    "Options",
    "OracleError",
    "Outcome",
    "Progress",
    "Proposal",
    "Report",
    "ScanOracle",
    "Solution",
    "Solver",
    "SolverError",
    "StageRecord",
    "TooLargeError",
    "UnprovenError",
    "assess",
    "available_methods",
    "example_network",
    "load_solution",
    "make_exact",
    "read_graph",
    "read_graphs",
    "save_solution",
    "scans_of",
    "solve",
    "solve_many",
    "verify",
]
