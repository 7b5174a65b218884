"""Naming the language of a file that is not the MPS or LP that its ending promised."""

import re

from deap_fuzzy.errors import InputError

_HEAD = 200_000  # characters; a language shows itself long before

# Each language, a line that only it has, and what to do. The first that fits is taken.
_DIALECTS = (
    ("MPS", r"ROWS[ \t]*\n[ \t]*[NLGE][ \t]", "rename it to end in .mps"),
    (
        "GMPL (MathProg) or AMPL",
        r"(?:var|param|set)[ \t]+\w[^;\n]*;|(?:maximi|minimi)ze[ \t]+\w+[ \t]*:[^;\n]*;",
        "convert it with: glpsol --check --math FILE --wlp model.lp",
    ),
    ("GAMS", r"solve[ \t]+\w+[ \t]+(?:using|m..imizing)\b", "have GAMS write it as MPS"),
    ("LINGO", r"(?:model:[ \t]*$|(?:max|min)[ \t]*=)", "have LINGO write it as MPS"),
    (
        "lp_solve's LP dialect",
        r"(?:max|min)\w*[ \t]*:[^;\\]{0,5000};|/\*|//|[^\\\n*!]*[<>=][^\\\n]*;[ \t]*$",
        "convert it with: lp_solve FILE -wfmps model.mps",
    ),
    (
        "LINDO's dialect",
        r"!|\w+\)[ \t]|end\s+(?:gin|inte?|free|slb|sub)[ \t]",
        "have LINDO write it as MPS",
    ),
    ("CPLEX LP", r"(?:subject to|s\.t\.|st)[ \t]*$", "rename it to end in .lp"),
)


def refusal(text: str, expected: str, cause: InputError) -> InputError:
    """The error for a file that could not be read as `expected`, which is `MPS` or `CPLEX LP`."""
    head = _short_lines(text)
    for name, mark, advice in _DIALECTS:
        if re.search(rf"^[ \t]*+(?:{mark})", head, re.IGNORECASE | re.MULTILINE):
            if name == expected:
                break
            return InputError(f"this looks like {name}, not {expected}; {advice} ({cause})")
    return InputError(f"not a valid {'.mps' if expected == 'MPS' else '.lp'} file: {cause}")


def _short_lines(text: str) -> str:
    """The file's head without the middle of long lines, on which the patterns would be slow."""
    lines = text[:_HEAD].split("\n")
    return "\n".join(line if len(line) < 200 else line[:100] + line[-100:] for line in lines)
