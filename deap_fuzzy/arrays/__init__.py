"""The logic of every operator, on arrays with a plan in each row. `tools` wraps it for DEAP."""
