"""`satvis trade`."""

from collections.abc import Mapping, Sequence

from satvis.base.errors import located
from satvis.cli import flags
from satvis.cli.job import Job
from satvis.cli.streams import emit_result, say
from satvis.inputs.scenario import settings_from
from satvis.inputs.varying import read_study, split_vary
from satvis.reporting.data.results import trade_answer, trade_lists
from satvis.reporting.tables.trade_tables import trade_blocks, trade_sentences
from satvis.studies.trade import trade


def run(
    source: str | None,
    vary: Sequence[str],
    inputs: Mapping[str, object],
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> bool:
    """Whether a design passed."""
    job = Job.of(output, workers, scheduler, out)
    with located("--vary"):
        lists = split_vary(vary)
    given = flags.given(inputs)
    study = read_study(settings_from(source, given, flags.flag_of), lists, "--vary")
    study.warnings.extend(
        f"{flags.flag_of(key)} is set aside, as {key} varies" for key in lists if key in given
    )
    first = study.designs[0].planned.without_drag
    flags.say_what_was_read(first, job.output)
    flags.require_safe(job.folder, "trade", [first])
    with job.executor("Trying designs") as executor:
        result = trade(study, executor)
    if job.folder:
        from satvis.publish import write_trade  # Loads matplotlib.

        write_trade(result, job.folder)
    lists_out = trade_lists(result)
    emit_result(job.output, result.warnings, lists_out, trade_blocks(result), trade_answer(result))
    if job.output != "table" and not result.passed:
        say(trade_sentences(result)[0])
    job.say_report()
    return result.passed
