"""Column generation: solve the covering LP exactly without listing its columns."""
