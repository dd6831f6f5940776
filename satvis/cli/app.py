"""The commands. Each reads its flags, calls what the library calls, and prints.

They import their work only when they run, so that `--help` and `time` start quickly.
"""

import inspect
from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from satvis.base.errors import InputError, located
from satvis.base.version import __version__
from satvis.cli import options as o
from satvis.cli.command import Command, Group

if TYPE_CHECKING:
    from satvis.cli.job import Job

app = typer.Typer(
    cls=Group, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"satvis {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def _satvis(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            metavar="",
            callback=_show_version,
            is_eager=True,
            help="Print the version.",
        ),
    ] = False,
) -> None:
    """Checks plans for ground contacts, and the quick formulas that they rest on.

    Example: satvis validate iridium --out out
    """


_Command = Callable[..., None]


def _command(*extras: str) -> Callable[[_Command], _Command]:
    """Register a command that takes a `Job`, flags of its own, and scenario keys as `**inputs`.

    `extras` names the flags of a job that it has besides --format and --workers.
    """
    job_flags = [flag for flag in o.JOB_FLAGS if flag.name in ("output", "workers", *extras)]

    def register(command: _Command) -> _Command:
        @wraps(command)
        def run(**values: Any) -> None:
            from satvis.cli.job import Job

            command(Job.of(**{flag.name: values.pop(flag.name) for flag in job_flags}), **values)

        flags = list(inspect.signature(command).parameters.values())[1:]
        flags = [parameter for parameter in flags if parameter.name != "inputs"]
        parameters = o.in_order_of_help(
            [*flags, *job_flags, *o.option_parameters(command.__name__)]
        )
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return app.command(cls=Command)(run)

    return register


@app.command(cls=Command)
def time(
    altitude: o.AltitudeList,
    min_elevation: o.MinElevationList = None,
    fit: o.Fit = False,
    plot: o.Plot = None,
    output: o.Format = "table",
) -> None:
    """The paper's formula: how long an overhead pass lasts.

    Example: satvis time --altitude 780,20000 --min-elevation 0,5,15 --fit
    """
    from satvis.cli.time import run

    run(altitude, min_elevation or ["0,5,15"], fit, plot, output)


@_command("out", "scheduler")
def validate(
    job: "Job", scenarios: o.ScenarioNames = None, details: o.Details = False, **inputs: Any
) -> None:
    """Check the formula against simulated passes, and give a verdict.

    Example: satvis validate iridium --out out
    """
    from satvis.checks import runs
    from satvis.checks.preparing import with_paper_thresholds
    from satvis.results.validation import Validations

    sources: Sequence[str | None] = scenarios or (None,)
    loaded = [with_paper_thresholds(s) for source in sources for s in job.load_each(source, inputs)]
    for scenario in loaded:
        runs.require_validatable(scenario)
    job.require_safe("validate", loaded)
    with job.executor("Simulating") as executor:
        each = [runs.validate(scenario, executor) for scenario in loaded]
    job.finish(each[0] if len(each) == 1 else Validations(each), details)


@_command("out", "scheduler")
def passes(
    job: "Job",
    scenario: o.ScenarioName = None,
    summary: o.Summary = False,
    schedule: o.Schedule = False,
    **inputs: Any,
) -> None:
    """List every pass in time order, or sum up contact time and gaps.

    Example: satvis passes --altitude 550 --inclination sso --station -33.9,18.4 --days 1
    """
    if schedule and summary:
        raise InputError("--schedule and --summary exclude each other; give one")
    loaded = job.load(scenario, inputs)
    if schedule and job.folder and not loaded.is_scheduled:
        raise InputError("--out saves a schedule only with a count of antennas; give --antennas N")
    job.require_safe("passes", [loaded])
    if summary or job.folder:
        from satvis.checks import runs

        job.run("Finding passes", partial(runs.contacts, keep_passes=bool(job.folder)), loaded)
    elif schedule:
        from satvis.cli.lists import list_schedule

        list_schedule(job, loaded)
    else:
        from satvis.cli.lists import list_passes

        list_passes(job, loaded, inputs)


@_command("out", "scheduler")
def coverage(job: "Job", scenario: o.ScenarioName = None, **inputs: Any) -> None:
    """How much of the globe a constellation covers, beside the textbook's formula.

    Example: satvis coverage iridium-constellation --out out
    """
    from satvis.checks import runs

    loaded = job.load(scenario, inputs, needs_stations=False)
    job.require_safe("coverage", [loaded])
    job.run("Covering", runs.coverage, loaded)


@_command("out", "scheduler")
def link(job: "Job", scenario: o.ScenarioName = None, **inputs: Any) -> None:
    """Range, Doppler shift and a radio's budget: which θ, and what rate?

    Example: satvis link cubesat-radio --min-elevation 5,10,20
    """
    from satvis.checks import runs
    from satvis.checks.preparing import with_paper_thresholds
    from satvis.results.link import Links

    loaded = list(map(with_paper_thresholds, job.load_each(scenario, inputs)))
    job.require_safe("link", loaded[:1])
    with job.executor("Simulating") as executor:
        each = [runs.link(orbit, executor) for orbit in loaded]
    job.finish(Links.joined(each))


@_command()
def track(job: "Job", scenario: o.ScenarioName = None, **inputs: Any) -> None:
    """Azimuth, elevation, range and Doppler shift along each pass.

    Example: satvis track iss --station 48.1,11.3 --days 1 --step 30 --frequency 437.8
    """
    from satvis.cli.lists import list_samples

    list_samples(job, job.load(scenario, inputs))


@_command()
def estimate(job: "Job", scenario: o.ScenarioName = None, **inputs: Any) -> None:
    """Passes and contact time a day, with no propagation.

    Example: satvis estimate --altitude 550 --inclination 53 --station 48.1,11.3 --data-rate 100
    """
    from satvis.checks import runs
    from satvis.checks.preparing import with_paper_thresholds

    job.run("Estimating", runs.estimate, with_paper_thresholds(job.load(scenario, inputs)))


@_command("out", "scheduler")
def sweep(
    job: "Job",
    altitude: o.AltitudeList,
    inclination: o.InclinationList,
    latitude: o.LatitudeList,
    min_elevation: o.MinElevationList = None,
    eccentricity: o.EccentricityList = None,
    perigee: o.SweepPerigee = "0",
    days: o.SweepDays = "30",
    **inputs: Any,
) -> None:
    """Map where the formula holds, over a grid of orbits and stations.

    Example: satvis sweep --altitude 500,2000,8000 --inclination 0:90:15 --latitude 45 --out map
    """
    from satvis.inputs.grid import read_grid
    from satvis.studies.sweep import sweep

    keys = {
        "altitude_km": altitude,
        "inclination_deg": inclination,
        "latitude_deg": latitude,
        "min_elevation_deg": min_elevation,
        "eccentricity": eccentricity,
        "argument_of_perigee_deg": perigee,
        "days": days,
    }
    grid = read_grid(keys | inputs, o.flag_of)
    job.run("Sweeping", sweep, grid)


@_command("out", "scheduler")
def trade(job: "Job", scenario: o.ScenarioName = None, vary: o.Vary = None, **inputs: Any) -> None:
    """Run a scenario's checks on many designs, and name the first that passes.

    Example: satvis trade downlink --vary altitude_km=450:700:25 --out out
    """
    from satvis.inputs.scenario import Origin, settings_from
    from satvis.inputs.varying import read_study, split_vary
    from satvis.studies.trade import trade

    with located("--vary"):
        lists = split_vary(vary or [])
    given = o.given(inputs)
    study = read_study(Origin(settings_from(scenario, given, o.flag_of), {}), lists, "--vary")
    study.warnings.extend(
        f"{o.flag_of(key)} is set aside, as {key} varies" for key in lists if key in given
    )
    first = study.buildable()[0]
    job.say_what_was_read(first)
    job.require_safe("trade", [first])
    job.run("Trying designs", trade, study)


@_command("out", "scheduler")
def check(job: "Job", paths: o.Paths, junit: o.Junit = None) -> None:
    """Run every check of every scenario in some files and folders, for CI.

    Example: satvis check plans/ --junit checks.xml
    """
    from satvis.cli.check import run

    run(job, paths, junit)


@_command("out", "scheduler")
def compare(job: "Job", before: o.Before, after: o.After) -> None:
    """Show what changed between two plans or stored results.

    Example: satvis compare plan.toml lower.toml --out review
    """
    from satvis.studies.compare import compare, given

    sides = given(before), given(after)
    job.require_safe("compare", [], [path for side in sides for path in side.paths])
    job.run("Comparing", compare, sides)


@app.command(cls=Command)
def scenarios(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="The one to print.")] = None,
    output: o.Format = "table",
) -> None:
    """List the ready-made scenarios, or print one to start from.

    Example: satvis scenarios iridium > mine.toml
    """
    from satvis.cli.scenarios import run

    run(name, output)
