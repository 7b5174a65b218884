"""The spellings that model files accept for senses and types."""

from collections.abc import Mapping

from deap_fuzzy.errors import InputError, unknown
from deap_fuzzy.models.parsing.text import folded


def spellings(**meanings: str) -> dict[str, str]:
    """Each word, from `meaning="other|spellings"`."""
    return {word: name for name, words in meanings.items() for word in (name, *words.split("|"))}


DIRECTIONS = spellings(max="maximize|maximise|maximum", min="minimize|minimise|minimum")
RELATIONS = spellings(
    **{"<=": "≤|=<|≦|⩽|< =|le|at most", ">=": "≥|=>|≧|⩾|> =|ge|at least", "=": "==|eq|equals"}
)
TYPES = spellings(
    continuous="real|float|cont|c", integer="int|whole|i", binary="bin|bool|boolean|b"
)


def meaning(kind: str, word: object, table: Mapping[str, str]) -> str:
    found = table.get(folded(str(word)))
    if found is None:
        raise InputError(unknown(kind, word, [w for w in table if len(w) > 5 or table[w] == w]))
    return found
