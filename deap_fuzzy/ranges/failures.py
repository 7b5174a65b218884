"""The error for a function that fails at some values of its parameters."""

from deap_fuzzy.errors import FROM_USER_CODE, InputError


def failure_at(label: str, where: str, cause: Exception) -> InputError:
    """Raise it `from cause`, so that the traceback still leads into the function."""
    reason = str(cause) if isinstance(cause, InputError) else f"{type(cause).__name__}: {cause}"
    error = InputError(f"{label} failed at {where}: {reason.removeprefix(label).strip()}")
    if FROM_USER_CODE in getattr(cause, "__notes__", ()):
        error.add_note(FROM_USER_CODE)
    return error
