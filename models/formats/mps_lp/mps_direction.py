"""The direction of an MPS file without OBJSENSE, from what its writer left in it."""

import re
from typing import NamedTuple

from deap_fuzzy.models.formats.mps_lp.draft import DraftObjective


class Direction(NamedTuple):
    sense: str
    cost_sign: float = 1.0  # -1 where the writer turned a maximum into a minimum
    constant_sign: float = 1.0
    doubt: str = ""  # what to tell a user who has not given the sense

    def restore(self, objective: DraftObjective) -> None:
        """Give an objective the signs that it had before it was written."""
        objective.costs = {column: self.cost_sign * c for column, c in objective.costs.items()}
        objective.constant = self.constant_sign * objective.constant + 0.0


_NEGATED_MAXIMUM = Direction("max", cost_sign=-1.0, constant_sign=-1.0)
_PULP_SENSE = re.compile(r"^\*\s*SENSE\s*:\s*(max|min)", re.IGNORECASE | re.MULTILINE)
# Both write twelve decimals. PuLP 3 pads and signs the exponent (e+01, e-01); PuLP 4 does not.
_PULP_3_NUMBER = re.compile(r"\.\d{12}e(?:\+|-0)")
_PULP_4_NUMBER = re.compile(r"\.\d{12}e(?:\d|-\d\b)")
_NEGATED_BY_GUROBI = "Max problem is converted into Min one"
_BY_LP_SOLVE = "<meta creator='lp_solve"
_NEGATED_BY_LP_SOLVE = "<meta origsense='MAX'>"
_WRITERS_WITHOUT_DIRECTION = {
    "glpsol": re.compile(r"^\* Class: +(?:LP|MIP)", re.MULTILINE),
    "Pyomo": re.compile("Pyomo MPS Writer"),
}
_COIN_OBJECTIVE = "OBJROW"
_SAYS_MAXIMUM = re.compile(r"maximi[sz]|(?:sense|objective|direction)\W*max", re.IGNORECASE)
_SAYS_EITHER = re.compile(r"minimi[sz]e or maximi[sz]e", re.IGNORECASE)
_NAME_OF_A_GAIN = re.compile("profit|revenue|income|benefit|utility|gain|^max", re.IGNORECASE)


def implied_direction(text: str, objective: DraftObjective) -> Direction:
    """MPS minimises unless it says otherwise, but many writers say so only in a comment."""
    comments = "\n".join(re.findall(r"^[ \t]*(\*.*)", text, re.MULTILINE))
    if stated := _PULP_SENSE.search(comments):
        return _pulp_maximum(text) if stated[1].lower() == "max" else Direction("min")
    if _NEGATED_BY_GUROBI in comments:
        return _NEGATED_MAXIMUM
    if _NEGATED_BY_LP_SOLVE in comments:
        return Direction("max", cost_sign=-1.0)  # it leaves the constant as it was
    if _BY_LP_SOLVE in comments and objective.constant:
        return Direction(
            "min",
            constant_sign=-1.0,
            doubt=f"the objective's constant was taken as {-objective.constant:g}, since lp_solve "
            "writes it in RHS without the usual change of sign; remove lp_solve's comments to "
            "have the other sign",
        )
    reason = _reason_for_doubt(comments, objective)
    if not reason:
        return Direction("min")
    return Direction(
        "min",
        doubt=f"the file has no OBJSENSE, so {objective.name!r} is minimised, but {reason}. "
        "Settle it with --sense max or --sense min",
    )


def _pulp_maximum(text: str) -> Direction:
    """Under the same comment, PuLP 3 writes the costs as they are and PuLP 4 negates them."""
    by_pulp_3, by_pulp_4 = bool(_PULP_3_NUMBER.search(text)), bool(_PULP_4_NUMBER.search(text))
    if by_pulp_3 != by_pulp_4:
        return _NEGATED_MAXIMUM if by_pulp_4 else Direction("max")
    return Direction(
        "max",
        doubt="only a comment gives the direction, so the costs are maximised as they stand. "
        "If they were negated, as PuLP 4 does, use --sense min; if not, --sense max",
    )


def _reason_for_doubt(comments: str, objective: DraftObjective) -> str:
    for writer, mark in _WRITERS_WITHOUT_DIRECTION.items():
        if mark.search(comments):
            return f"{writer} writes a maximisation the same way"
    if objective.name == _COIN_OBJECTIVE:
        return "CBC and Clp write a maximisation the same way"
    if _SAYS_MAXIMUM.search(_SAYS_EITHER.sub("", comments)):
        return "a comment speaks of maximising"
    already_negated = all(cost <= 0 for cost in objective.costs.values())
    if _NAME_OF_A_GAIN.search(objective.name) and not already_negated:
        return "its name suggests a maximum"
    return ""
