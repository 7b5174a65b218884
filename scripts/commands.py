"""`solve`, `verify`, `exact`, `init` and `export`."""

from pathlib import Path
from typing import Any

import click

from deap_fuzzy import models, verification
from deap_fuzzy.modelling.base import Model
from deap_fuzzy.scripts import options as shared
from deap_fuzzy.scripts import preparation
from deap_fuzzy.scripts.output import deliver, output_folder, printable, stdout_kept_clear
from deap_fuzzy.scripts.progress import Display
from deap_fuzzy.verification.judging.doubts import warn_of_doubts
from deap_fuzzy.verification.reporting.model_text import understood

CHECKPOINT = "checkpoint.json"


@click.command()
@click.argument("model")
@shared.together(shared.SEARCH, shared.gate("100"), shared.CHECKING, shared.MODEL, shared.WORKERS)
def solve(model: str, **options: Any) -> None:
    """Search, check against the exact solver, and write the report."""
    with stdout_kept_clear(options["as_json"]):
        loaded = preparation.prepared_model(model, options)
        arguments = preparation.checking_arguments(options) | preparation.search_arguments(options)
        folder = output_folder(options, model)
        with preparation.worker_map(options) as spread, Display() as display:
            result = verification.solve(
                loaded,
                check=options["check"],
                max_gap=options["max_gap"],
                hybrid=options["hybrid"],
                checkpoint=folder and folder / CHECKPOINT,
                map=spread,
                progress=display.searching,
                checking_progress=display.stage,
                **arguments,
            )
    deliver(result, folder, options)


def _plans_in(path: Path, model: Model, options: dict[str, Any]) -> Any:
    if path.suffix.lower() == ".json":
        return [plan["x"] for plan in verification.load_result(path)["plans"]]
    return models.read_plans(path, model, **preparation.dialect(options))


@click.command()
@click.argument("model")
@click.argument("plans", type=click.Path(path_type=Path))
@click.option(
    "--model-sheet", metavar="NAME", help="Sheet of the model's workbook; --sheet is that of PLANS."
)
@shared.together(shared.gate("all"), shared.CHECKING, shared.MODEL)
def verify(model: str, plans: Path, **options: Any) -> None:
    """Check plans that came from anywhere.

    PLANS is a table (.csv, .tsv or .xlsx) with a column for each variable, or a result.json.
    """
    with stdout_kept_clear(options["as_json"]), Display() as display:
        loaded = preparation.prepared_model(model, options, sheet=options["model_sheet"])
        given, arguments = (
            _plans_in(plans, loaded, options),
            preparation.checking_arguments(options),
        )
        folder = output_folder(options, model, plans)
        result = verification.verify(
            loaded,
            given,
            order=options["order"],
            check=options["check"],
            progress=display.stage,
            **arguments,
        )
    deliver(result, folder, options)


@click.command()
@click.argument("model")
@shared.together(shared.CHECKING, shared.MODEL)
def exact(model: str, **options: Any) -> None:
    """Find the exact optimum or the exact front."""
    with stdout_kept_clear(options["as_json"]), Display() as display:
        loaded, arguments = (
            preparation.prepared_model(model, options),
            preparation.checking_arguments(options),
        )
        folder = output_folder(options, model)
        result = verification.exact(
            loaded, order=options["order"] or "likely", progress=display.stage, **arguments
        )
    deliver(result, folder, options)


@click.command()
@click.argument("case", type=click.Choice(models.CASES, case_sensitive=False), metavar="CASE")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def init(case: str, file: Path, force: bool) -> None:
    """Write a case's model file to edit.

    CASE is tea, garments, biodiesel or recycling. FILE ends in .toml, .csv, .tsv or .xlsx.
    """
    models.write_case(case, file, overwrite=force)
    click.echo(printable(understood(models.load(file))))
    click.echo(f"Wrote {file}. Edit it, then run: deap-fuzzy solve {file}")


@click.command()
@click.argument("model")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--objective", metavar="NAME", help="The objective to write, if there are several.")
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
@shared.MODEL
def export(model: str, file: Path, objective: str | None, force: bool, **options: Any) -> None:
    """Write the crisp equivalent as .mps or .lp, for another solver."""
    loaded = preparation.prepared_model(model, options)
    warn_of_doubts(loaded)
    models.export(loaded, file, objective, overwrite=force)
    click.echo(f"{printable(understood(loaded))}\nWrote {file}.")
