"""The result of `solve`, `verify` and `exact`."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

from deap_fuzzy.decisions import Choice
from deap_fuzzy.files import require_writable, write_atomically
from deap_fuzzy.verification.advice.exposure import Exposure, exposure_of
from deap_fuzzy.verification.advice.regret.ranking import by_regret
from deap_fuzzy.verification.advice.regret.stability import stability
from deap_fuzzy.verification.advice.uncertainty import cost_of_uncertainty
from deap_fuzzy.verification.judging.doubts import doubts_about
from deap_fuzzy.verification.judging.judged_plans import JudgedPlans
from deap_fuzzy.verification.judging.plan_checks import verdict_on_choice
from deap_fuzzy.verification.judging.proofs import Proofs
from deap_fuzzy.verification.judging.quality import quality
from deap_fuzzy.verification.reporting import documents, page, sentences
from deap_fuzzy.verification.reporting.findings import Findings

FILES = ("report.html", "plans.csv", "result.json")


@dataclass(frozen=True, repr=False)
class Verification(Findings):
    """Plans, a verdict on each, and what the solver proved. Printing it gives a summary."""

    @classmethod
    def of(
        cls,
        command: str,
        proofs: Proofs,
        judged: JudgedPlans,
        choice: Choice | None,
        regret: bool = False,
        time_limit: float | None = None,
    ) -> Self:
        """Add the figures that describe the plans as a whole."""
        question, exact = proofs.question, proofs.summary()
        found = judged.plans.feasible().keys.leading
        is_measured = command != "exact" and question.model.has_objective
        better = judged.better_than_the_best(question)
        regrets = None
        if regret and (ranked := by_regret(proofs, judged, time_limit, command != "verify")):
            judged, choice, regrets = ranked
        verdict = verdict_on_choice(proofs, judged, choice) if choice else None
        if verdict and regrets:  # what beats it under the order is not what the user asked for
            verdict = replace(verdict, better=None)
        return cls(
            command=command,
            model=question.model,
            order=question.order,
            plans=judged.plans,
            verdicts=judged.verdicts,
            computed=judged.computed,
            exact=exact,
            choice=choice,
            choice_verdict=verdict,
            regrets=regrets,
            stays_optimal=stability(question, choice.x) if choice else None,
            quality=quality(exact, found, better) if is_measured else {},
            doubts=doubts_about(question.model),
            uncertainty={} if proofs.has_no_optimum else cost_of_uncertainty(question),
            exposure=exposure_of(question.model, choice.x) if choice else Exposure(),
            solver=proofs.solver,
            tolerances=question.tolerances,
        )

    def to_dict(self) -> dict[str, Any]:
        """The contents of result.json."""
        return documents.result_data(self)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write report.html, plans.csv and result.json; old ones stay until all three are made."""
        target = Path(folder)
        require_writable(target, *FILES)
        contents = [
            page.report(self).encode(),
            documents.plans_table(self),
            documents.result_text(self).encode(),
        ]
        write_atomically({target / name: data for name, data in zip(FILES, contents, strict=True)})

    def __str__(self) -> str:
        return "\n".join(sentences.summary(self))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return page.notebook_view(self)
