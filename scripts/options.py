"""The options that commands share, and how their text is parsed."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from deap_fuzzy.errors import InputWarning
from deap_fuzzy.modelling.goals import Goal
from deap_fuzzy.modelling.rows import METHODS
from deap_fuzzy.strategies import strategy_names

Command = TypeVar("Command", bound=Callable[..., Any])


class Parsed(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A value that a function parses. `name` is the form that the help and errors show."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except ValueError as error:
            cause = f": {error}" if type(error) is not ValueError else ""
            self.fail(f"{value!r} is not of the form {self.name}{cause}", param, ctx)


def _amount(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError
    return float(text)


def _share(text: str) -> float:
    text = text.strip()
    return _amount(text[:-1]) / 100 if text.endswith("%") else _amount(text)


def _spread(text: str) -> float:
    """A bare 10 would be ±1,000%, which turns every profit into a possible loss."""
    share = _share(text)
    if share > 1 and not text.strip().endswith("%"):
        raise click.BadParameter(
            f"{text} would be ±{100 * share:,g}%. Did you mean {text}%? "
            f"If not, write {100 * share:g}%."
        )
    return _questioned("--spread", text)


def _questioned(option: str, text: str) -> float:
    """A share, with a warning if it looks like a percentage that lacks its sign."""
    share = _share(text)
    if share >= 1 and not text.strip().endswith("%"):
        message = f"{option} {text} is {100 * share:,g}%. If you meant {text}%, write the % sign"
        warnings.warn(message, InputWarning, stacklevel=1)
    return share


def _check(text: str) -> int | str:
    if text.lower() != "all" and int(text) < 0:
        raise ValueError
    return "all" if text.lower() == "all" else int(text)


def _pair(text: str) -> tuple[str, str]:
    name, value = text.rsplit("=", 1)
    return name.strip(), value.strip()


def _goal(text: str) -> Goal:
    name, ends = _pair(text)
    best, _, worst = ends.partition(":")
    return Goal(name, float(best), float(worst or best))


def _scalar(text: str) -> Any:
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def _setting(text: str) -> tuple[str, Any]:
    name, value = _pair(text)
    return name, _scalar(value)


SHARE = Parsed("0.01|1%", _share)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


MODEL = together(
    click.option(
        "--level",
        type=SHARE,
        metavar="0..1",
        help="Possibility level at which uncertain constraints are made crisp, and the level of "
        "--soft verdegay.  [default: 1; 0 for the method worst]",
    ),
    click.option(
        "--method",
        type=click.Choice(METHODS),
        help="How every uncertain constraint is made crisp. Under worst, it must hold for every "
        "value in the cut at --level.",
    ),
    click.option(
        "--uncertainty-budget",
        type=Parsed("N", _amount),
        metavar="N",
        help="At most N numbers of an objective, or of a constraint under --method worst, are off "
        "at once. Use it with --order pessimistic.",
    ),
    click.option(
        "--weights",
        type=Parsed("LOW,LIKELY,HIGH", lambda text: [_amount(w) for w in text.split(",")]),
        help="Weights of the method average.  [default: 1,4,1]",
    ),
    click.option(
        "--spread",
        type=Parsed(SHARE.name, _spread),
        metavar="10%",
        help="Make crisp objective coefficients uncertain by this share.",
    ),
    click.option(
        "--soft",
        metavar="METHOD",
        help="Use the constraints' tolerances: verdegay, zimmermann, werners or tanaka.",
    ),
    click.option(
        "--goal",
        "goals",
        multiple=True,
        type=Parsed("NAME=BEST[:WORST]", _goal),
        help="A goal for the max-min compromise, such as cost.likely=130000:240000. Repeatable.",
    ),
    click.option(
        "--sense",
        type=click.Choice(["max", "min"], case_sensitive=False),
        help="Direction of an MPS or LP file, in place of the one that it states or implies.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="Code page of a file that is not Unicode, such as cp1250.",
    ),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="Decimal mark, where a table leaves it open.",
    ),
    click.option(
        "--sheet", metavar="NAME", help="Sheet of a workbook, where several could be meant."
    ),
)

CHECKING = together(
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        metavar="DIR",
        help="Folder for report.html, result.json and plans.csv.  [default: results]",
    ),
    click.option(
        "--json",
        "as_json",
        is_flag=True,
        help="Print result.json and nothing else. Files are then written only with --out.",
    ),
    click.option(
        "--order",
        metavar="NAME",
        help="likely (default), optimistic, pessimistic, hurwicz[:0.5], expected[:0.5], lr, cw, "
        "three-point or certain.",
    ),
    click.option(
        "--regret",
        is_flag=True,
        help="Give each checked plan its greatest regret, and recommend the plan with the least. "
        "For a linear model with one uncertain objective.",
    ),
    click.option(
        "--payoff",
        is_flag=True,
        help="Take the goals from the payoff table, not from the model file.",
    ),
    click.option(
        "--importance",
        multiple=True,
        type=Parsed("GOAL=0..1", lambda text: (_pair(text)[0], float(_pair(text)[1]))),
        help="Make a goal count for less. Repeatable.",
    ),
    click.option(
        "--decision-maker",
        "decision_makers",
        multiple=True,
        type=Parsed("NAME=WEIGHT,...", lambda text: dict(map(_setting, text.split(",")))),
        help="Choose by the fuzzy Q-core, as in cost=high,loss=low. Repeatable.",
    ),
    click.option(
        "--solver",
        default="HiGHS",
        show_default=True,
        metavar="NAME",
        help="Any solver that PuLP has. HiGHS confirms those that cannot give a proof alone.",
    ),
    click.option(
        "--time-limit",
        type=Parsed("SECONDS", _amount),
        help="Time for the solver, after which only what is proven is reported.  [default: 300; "
        "none for exact; 10 or 20 for a function]",
    ),
    click.option(
        "--no-trace",
        is_flag=True,
        help="Never call a model's function on symbols, and so go without a proof.",
    ),
    click.option(
        "--tolerance",
        type=SHARE,
        metavar="SHARE",
        help="By how much a constraint may be broken, relative to its terms.  [default: 1e-7; "
        "1e-12 for rows of integers]",
    ),
    click.option(
        "--integrality-tolerance",
        type=SHARE,
        metavar="AMOUNT",
        help="How far from whole an integer may be.  [default: 1e-6]",
    ),
    click.option(
        "--optimality-tolerance",
        type=SHARE,
        metavar="SHARE",
        help="The least improvement of a continuous objective that counts.  [default: 1e-7]",
    ),
)


def gate(default_check: str) -> Any:
    return together(
        click.option(
            "--check",
            type=Parsed("N|all", _check),
            metavar="N|all",
            default=default_check,
            show_default=True,
            help="How many well-spread plans get an exact verdict.",
        ),
        click.option(
            "--max-gap",
            type=Parsed(SHARE.name, partial(_questioned, "--max-gap")),
            metavar="G",
            help="Exit 1 if a plan is infeasible, or a checked plan's gap is not proven to be at "
            "most G (0.01 or 1%).",
        ),
    )


WORKERS = together(
    click.option(
        "--workers", type=click.IntRange(min=1), metavar="N", help="Run on N SCOOP workers."
    ),
    click.option(
        "--hosts",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Run on these hosts, one on each line: name [workers] [python=PATH].",
    ),
    click.option(
        "--ssh", default="ssh", metavar="COMMAND", help="The command that reaches a host."
    ),
    click.option(
        "--address",
        metavar="IP",
        help="This machine's address as the hosts see it, if it is not found.",
    ),
)

SEARCH = together(
    click.option(
        "--algorithm",
        type=str.lower,  # the name is checked later, because the model's file may register it
        metavar="NAME",
        help=f"{', '.join(strategy_names())}, or one that the model's Python file registers. "
        "[default: auto]",
    ),
    click.option("--seed", type=click.IntRange(min=0), metavar="N", help="[default: 1]"),
    click.option(
        "--population", type=click.IntRange(min=2), metavar="N", help="[default: the algorithm's]"
    ),
    click.option(
        "--generations",
        type=click.IntRange(min=0),
        metavar="N",
        help="[default: the paper's; auto stops when progress does]",
    ),
    click.option(
        "--evaluations",
        type=click.IntRange(min=2),
        metavar="N",
        help="The most plans to evaluate in each run.",
    ),
    click.option(
        "--runs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Independent runs, with consecutive seeds.",
    ),
    click.option(
        "--islands",
        type=click.IntRange(min=1),
        metavar="N",
        help="Populations in each run, which exchange their best plans.",
    ),
    click.option(
        "--scenario",
        type=click.IntRange(1, 3),
        metavar="1|2|3",
        help="One of the garment paper's presets for fbga.",
    ),
    click.option(
        "--set",
        "settings",
        multiple=True,
        type=Parsed("NAME=VALUE", _setting),
        help="An option of the algorithm, such as cxpb=0.9. Repeatable.",
    ),
    click.option(
        "--hybrid",
        is_flag=True,
        help="Let the solver seed and polish the search. Every output then says so.",
    ),
    click.option("--resume", is_flag=True, help="Go on from the checkpoint in --out."),
)
