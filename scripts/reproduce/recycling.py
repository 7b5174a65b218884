"""Jana, Maity and Roy: section 8 and Table 5."""

import numpy as np

from deap_fuzzy import models, optimize, verification
from deap_fuzzy.aliases import Array
from deap_fuzzy.models.templates.recycling.dynamics import Cycles
from deap_fuzzy.models.templates.recycling.template import RecyclingModel
from deap_fuzzy.scripts.reproduce.comparison import Line, Runner

TITLE = "Recycling: bi-fuzzy costs (Jana, Maity and Roy)"
PRINTED = (  # population, crossover, mutation, generations, and the cost at the first α
    (60, 0.3, 0.2, 500, 871.349),
    (80, 0.4, 0.3, 500, 883.542),
    (100, 0.5, 0.4, 500, 883.214),
    (60, 0.3, 0.2, 1000, 885.856),
    (80, 0.4, 0.3, 1000, 887.652),
    (100, 0.5, 0.4, 1000, 890.214),
)


def cost_by_equation_17(model: RecyclingModel, x: Array) -> float:
    """Equation (17) integrates wear and pollution per unit, not per unit times the rate."""
    cycles, unit = Cycles(model.data, x), model.data.unit_cost
    quantities = cycles.quantities()
    quantities["wear"], quantities["pollution"] = (
        cycles.power_integral(g).sum() for g in (unit.gamma1, unit.gamma2)
    )
    prices = model.data.expected_prices
    return float(sum(price * np.sum(quantities[name]) for name, price in prices.items()))


def lines(runner: Runner) -> list[Line]:
    model = models.load("recycling")
    assert isinstance(model, RecyclingModel)
    published = models.published_plans("recycling")
    floor = verification.exact(model).exact.ideal["cost"]
    best = float(optimize(model, seed=runner.seed).objectives[0][0])
    settings = [
        {
            "algorithm": "roulette",
            "population": size,
            "generations": length,
            "options": {"cxpb": cxpb, "mutpb": mutpb},
        }
        for size, cxpb, mutpb, length, _ in PRINTED
    ]
    found = []
    for (size, cxpb, mutpb, length, printed), runs in zip(
        PRINTED, runner.repeated(model, settings, runner.count(1, 1)), strict=True
    ):
        cost = float(np.median([run.plans.objectives[0][0] for run in runs]))
        note = (
            f"Ours is {1 - best / cost:.0%} from the best known; the printed cost is below the "
            "bound."
        )
        found.append(
            Line(
                f"cost with N {size}, Pc {cxpb}, Pm {mutpb}, {length} generations",
                printed,
                cost,
                None,
                note,
            )
        )
    return [
        Line(
            "cost of the published plan",
            PRINTED[0][-1],
            None,
            float(model.objective_values(published)[0][0]),
            "From the integrals (12) and (13); the expanded forms (14) to (18) are garbled.",
        ),
        Line(
            "the same, with the exponents of (17)",
            PRINTED[0][-1],
            None,
            cost_by_equation_17(model, published),
            "That reading does not give the printed cost either.",
        ),
        Line(
            "lower bound on any plan's cost",
            None,
            None,
            floor,
            "By branch and bound: a bound, not an optimum.",
        ),
        Line(
            "best cost, by the algorithm auto",
            None,
            best,
            None,
            "The best known; the bound above limits its gap.",
        ),
        *found,
    ]
