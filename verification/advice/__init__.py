"""Which plan to take, and what the uncertainty costs."""
