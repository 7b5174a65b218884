"""Chakraborty and Hasin: Tables 3 to 6."""

import numpy as np

from deap_fuzzy import Tolerances, models, optimize, verification
from deap_fuzzy.decisions import compromise_model
from deap_fuzzy.decisions.compromise import as_linear
from deap_fuzzy.decisions.max_min import memberships
from deap_fuzzy.errors import listing
from deap_fuzzy.numbers.base import as_uncertain
from deap_fuzzy.scripts.reproduce.comparison import Line, Runner

TITLE = "Garments: FBGA (Chakraborty and Hasin)"
PRINTED = {  # by scenario: the generations that it ran, and its low, likely and high cost
    1: (107, (217272.30, 235121.88, 256493.00)),
    2: (116, (217273.00, 235123.37, 256497.16)),
    3: (136, (217238.30, 235086.98, 256457.00)),
}
PRINTED_SATISFACTION = 0.79
PRINTED_ROUNDING = 1e-3  # Table 6 is rounded to whole units, which is not what breaks it


def lines(runner: Runner) -> list[Line]:
    model = as_linear(models.load("garments"), "garments")
    optimum = verification.exact(model).objectives[0][0]
    settings = [
        {"algorithm": "fbga", "generations": generations, "options": {"scenario": scenario}}
        for scenario, (generations, _) in PRINTED.items()
    ]
    found = []
    for scenario, runs in zip(
        PRINTED, runner.repeated(model, settings, runner.count(1, 1)), strict=True
    ):
        ours = np.median([run.plans.objectives[0][0].points for run in runs], axis=0).tolist()
        for label, printed, own, least in zip(
            ("low", "likely", "high"), PRINTED[scenario][1], ours, optimum.points, strict=True
        ):
            note = (
                f"The optimum is {1 - least / printed:.0%} below the printed cost."
                if label == "likely"
                else ""
            )
            found.append(Line(f"scenario {scenario}: {label} cost", printed, own, least, note))

    table_6 = models.published_plans("garments")
    values, broken = (
        model.objective_values(table_6),
        model.violations(table_6, Tolerances(feasibility=PRINTED_ROUNDING))[0],
    )
    degrees = memberships(model, values, model.goals)[:, 0]
    compromise = verification.exact_max_min(model)
    searched = optimize(compromise_model(model, model.goals), seed=runner.seed).x[:1]
    costs = [
        float(as_uncertain(model.objective_values(x)[0]).likely[0])
        for x in (searched[:, :-1], compromise.x[None])
    ]
    return [
        *found,
        Line(
            "Table 6: likely cost of the plan",
            PRINTED[3][1][1],
            None,
            float(as_uncertain(values[0]).likely[0]),
            "The same, but for the rounding of the printed plan.",
        ),
        Line("Table 6: constraints broken", 0, None, len(broken), f"{listing(broken)}."),
        Line(
            "Table 6: satisfaction",
            PRINTED_SATISFACTION,
            None,
            float(degrees.min()),
            f"The paper prints the largest membership, {degrees.max():.2f}; max-min takes the "
            "smallest.",
        ),
        Line(
            "max-min: satisfaction",
            PRINTED_SATISFACTION,
            float(searched[0, -1]),
            compromise.satisfaction,
            "No feasible plan reaches the printed value.",
        ),
        Line(
            "max-min: likely cost",
            PRINTED[3][1][1],
            costs[0],
            costs[1],
            "Dearer than the cheapest plan in every scenario: the upside goal rewards a wide cost.",
        ),
    ]
