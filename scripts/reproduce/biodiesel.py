"""Yandra and others print no figure, so their claim about the diversity module is tested."""

from itertools import product

import numpy as np

from deap_fuzzy import models, verification
from deap_fuzzy.scripts.reproduce.comparison import Line, Runner
from deap_fuzzy.search.result import Run
from deap_fuzzy.verification.judging.quality import Yardstick

TITLE = "Biodiesel: h-MGA (Yandra, Marimin, Jamaran, Eriyatno and Tamura)"
CROSSOVER = (0.9, 0.8, 0.7)
MUTATION = (0.05, 0.01, 0.0)
GENERATIONS = 150  # the paper does not say


def lines(runner: Runner) -> list[Line]:
    model = models.load("biodiesel")
    exact = verification.exact(model).exact
    yardstick = Yardstick(exact, exact.points)
    grid = list(product(CROSSOVER, MUTATION, (True, False)))
    settings = [
        {
            "algorithm": "hmga",
            "generations": GENERATIONS,
            "options": {"cxpb": cxpb, "mutpb": mutpb, "diversity": on},
        }
        for cxpb, mutpb, on in grid
    ]
    batches = runner.repeated(model, settings, runner.count(quick=1, paper=5))

    def ratio(runs: list[Run]) -> float:
        return float(
            np.mean([yardstick.hypervolume_ratio(run.plans.keys.leading).value for run in runs])
        )

    def distinct(batches: list[list[Run]]) -> float:
        return float(
            np.mean(
                [len(np.unique(run.last_population.x, axis=0)) for runs in batches for run in runs]
            )
        )

    ratios = np.array(list(map(ratio, batches)))
    wins = int((ratios[::2] > ratios[1::2]).sum())
    return [
        Line(
            "points on the exact front",
            None,
            None,
            len(exact.points),
            "The paper prints no supply, capacity, demand or result; the first three are assumed.",
        ),
        Line("least cost", None, None, exact.ideal["cost"]),
        Line("least loss", None, None, exact.ideal["loss"]),
        *(
            Line(
                f"hypervolume ratio, Pc {cxpb}, Pm {mutpb}, {'with' if on else 'without'} "
                "diversity",
                None,
                value,
                1.0,
            )
            for (cxpb, mutpb, on), value in zip(grid, ratios.tolist(), strict=True)
        ),
        Line(
            "mean ratio with diversity",
            None,
            float(ratios[::2].mean()),
            1.0,
            f"The module does better in {wins} of the {len(grid) // 2} settings.",
        ),
        Line("mean ratio without diversity", None, float(ratios[1::2].mean()), 1.0),
        Line("distinct chromosomes at the end, with diversity", None, distinct(batches[::2])),
        Line("distinct chromosomes at the end, without diversity", None, distinct(batches[1::2])),
    ]
