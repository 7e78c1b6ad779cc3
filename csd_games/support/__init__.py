"""Plumbing that knows no graph: arguments, deadlines, compiling, imports, numbers as text."""
