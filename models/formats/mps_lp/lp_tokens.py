"""The words of an LP file, one at a time."""

import re
from collections.abc import Container, Iterator

from deap_fuzzy.errors import InputError

# A token's kind is the name of its group.
_NAME = r"""[^\s\d.,+\-*/^<>=:;\[\]] (?: [^\s+\-*^<>=:;\[\]()]++ | \[[^\[\]<>=]*+\] | ;(?=\w)
    | \([^\s()<>=+]*+\) | [()] )*+"""
_TOKEN = re.compile(
    rf"""(?P<sign> [+-](?!>) )
    | (?P<label> (?: {_NAME} | \d[\w.]*+ ) ) \s*+ :
    | (?P<number> (?: \d++\.?\d*+ | \.\d++ ) (?: [eE][+-]?\d++ )? )
    | (?P<name> {_NAME} )
    | (?P<other> <?-> )
    | (?P<relation> [<>]=? | =[<>=]? )
    | (?P<mark> \S )""",
    re.VERBOSE,
)
_HEADING = re.compile(
    r"""\s*+ (?:
      (?P<max> max(?:imi[sz]e|imum)? ) | (?P<min> min(?:imi[sz]e|imum)? )
    | (?P<rows> subject\s+to | such\s+that | s\.t\.? | st\.? | lazy\s+constraints | user\s+cuts )
    | (?P<general_constraints> general\s+constraints? | gen(?:eral)?\s*cons(?:trs?)? )
    | (?P<bounds> bounds? )
    | (?P<integers> generals? | gen | integers? | int )
    | (?P<binaries> binary | binaries | bin )
    | (?P<semi> semi-continuous | semi-integers? | semis? )
    | (?P<sos> sos[12]? ) | (?P<piecewise> pwlobj | pwl ) | (?P<scenario> scenario )
    ) (?= [\s:] | $ )""",
    re.VERBOSE | re.IGNORECASE,
)
_GOES_ON_AS_A_STATEMENT = re.compile(r"\s*(?:[:<>=]|[+-]\s|free\s*$)", re.IGNORECASE)
_COMMENT = re.compile(r"\\\*.*?\*\\|\\.*")
_TYPESET = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "–": "-", "×": "*", "·": "*", "²": "^2"})


def without_comment(line: str) -> str:
    return _COMMENT.sub(" ", line) if "\\" in line else line


class Tokens:
    """The current token's `kind`, `text` and `line`.

    A section's heading has the kind `heading`, and the section as its text. Past the last token
    comes the heading `end`. `variables` are the names so far, which a heading cannot be.
    """

    def __init__(self, lines: list[str], variables: Container[str]) -> None:
        self._variables = variables
        self._in_model = False
        self._stream = self._scan(lines)
        self._end = ("heading", "end", len(lines) + 1)
        self.kind, self.text, self.line = "", "", 1
        self.previous_line = 1

    def take(self) -> str:
        """The current token's text. The next token becomes the current one."""
        text, self.previous_line = self.text, self.line
        self.kind, self.text, self.line = next(self._stream, self._end)
        return text

    def unexpected(self, wanted: str) -> InputError:
        if self.kind == "heading":
            return InputError(f"{wanted} is missing")
        self.previous_line = self.line
        return InputError(f"expected {wanted}, not {self.text[:80]!r}")

    def _scan(self, lines: list[str]) -> Iterator[tuple[str, str, int]]:
        for number, line in enumerate(lines, 1):
            line = without_comment(line if line.isascii() else line.translate(_TYPESET))
            heading = _HEADING.match(line)
            if heading and self._is_heading(heading, line[heading.end() :]):
                self._in_model = True
                yield "heading", str(heading.lastgroup), number
                line = line[heading.end() :].lstrip().removeprefix(":")
            for token in _TOKEN.finditer(line):
                kind = str(token.lastgroup)
                yield kind, token[kind], number

    def _is_heading(self, heading: re.Match[str], rest: str) -> bool:
        """Writers let a variable or a row be called `max`, `bin` or `gen`."""
        word = heading[0].split()
        if not self._in_model or len(word) > 1:
            return True
        if word[0] in self._variables:
            return False
        return rest.strip() == ":" or not _GOES_ON_AS_A_STATEMENT.match(rest)
