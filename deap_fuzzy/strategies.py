"""What a search method of your own needs. The built-in ones are in `search/strategies/`."""

from deap_fuzzy.search import strategies as _built_in  # noqa: F401  (importing registers them)
from deap_fuzzy.search.plans import Plans
from deap_fuzzy.search.settings import Settings
from deap_fuzzy.search.state import State
from deap_fuzzy.search.strategy import (
    Strategy,
    best_of,
    register_strategy,
    strategy_names,
    unseen,
)

__all__ = [
    "Plans",
    "Settings",
    "State",
    "Strategy",
    "best_of",
    "register_strategy",
    "strategy_names",
    "unseen",
]
