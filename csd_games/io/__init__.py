"""Graph files and solution files."""
