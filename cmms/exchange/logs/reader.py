"""One reader for the commands, the API and the web import: it reads a file, then tests that reading."""

from dataclasses import replace

from cmms.core.errors import InputError
from cmms.core.sheets.files import read_grids
from cmms.core.sheets.grid import Grid
from cmms.exchange.logs.doubts.examination import Examination
from cmms.exchange.logs.doubts.words import warn_of_unknown_reasons
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.questions import UnansweredError
from cmms.exchange.logs.reading import LogReading
from cmms.plant.spec import PlantSpec

__all__ = ["LogReading", "read_log", "read_sheets"]


def read_log(
    data: bytes, name: str, *, plant: PlantSpec, now: int, new_machines: bool, options: ReaderOptions | None = None
) -> LogReading:
    """Read a file's bytes. Raises UnansweredError if that takes an answer from its owner, or another InputError.

    `name` names the machine of a log that names none. `now` is an instant. Without `new_machines`, a row whose
    machine the plant lacks is a problem.
    """
    options = options or ReaderOptions()
    grids = read_grids(data, encoding=options.encoding or None)
    return read_sheets(grids, name, plant=plant, now=now, new_machines=new_machines, options=options)


def read_sheets(
    grids: list[Grid], name: str, *, plant: PlantSpec, now: int, new_machines: bool, options: ReaderOptions
) -> LogReading:
    examination = Examination(grids, name, plant, now, new_machines, options)
    try:
        tables, reading = examination.read(options)
    except InputError as error:
        if questions := examination.ways_past(error):
            raise UnansweredError(questions, field=error.field) from error
        raise
    reading = replace(reading, questions=examination.questions_about(tables, reading))
    warn_of_unknown_reasons(reading, options)
    return reading
