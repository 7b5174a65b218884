"""Limits on input. They lie far above real use, and stop a bad file before it exhausts memory."""

from deap_fuzzy.errors import InputError

FILE_BYTES = 64 * 2**20
UNPACKED_BYTES = 128 * 2**20
NESTING = 32
VARIABLES = 1_000_000
CONSTRAINTS = 1_000_000
NON_ZEROS = 10_000_000
SOLVER_FILE_LINES = 20_000_000  # room for one non-zero on each line of MPS, and the bounds
TABLE_ROWS = 1_100_000
TABLE_CELLS = 30_000_000
CYCLES = 1000


def require_within(what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise InputError(f"too large: {amount:,} {what}, and the limit is {limit:,}")


def require_model_size(variables: int, constraints: int, non_zeros: int) -> None:
    require_within("variables", variables, VARIABLES)
    require_within("constraints", constraints, CONSTRAINTS)
    require_within("non-zero coefficients", non_zeros, NON_ZEROS)
