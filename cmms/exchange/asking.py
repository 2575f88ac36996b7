"""The reader's questions on the command line: as lines of text, or put one by one with --ask."""

import shlex
import sys
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.exchange.logs.options import ReaderOptions
from cmms.exchange.logs.questions import Question, questions_of

__all__ = ["question_lines", "question_warning", "read_asking", "with_option"]

# The reader's sentences also stand on pages, so the options that go with them are added only here.
_OPTIONS = {
    "columns": "--column FIELD=HEADER",
    "sheet": "--sheet NAME",
    "hidden_sheet": "--sheet NAME",
    "sheet_left_out": "--sheet NAME",
    "copied_rows": "--skip-sheet NAME",
    "no_machine_column": "--column machine=HEADER, --default-machine CODE",
    "unknown_category": "--category WORD=repair|maintenance|tool|standby|skip",
    "unknown_reasons": "--category WORD=repair|maintenance|tool|standby|skip",
    "similar_machines": "--alias CODE=MACHINE",
}


class _Questioning(Protocol):
    @property
    def questions(self) -> Sequence[Question]: ...


_Result = TypeVar("_Result", bound=_Questioning)


def read_asking(
    read: Callable[[ReaderOptions], _Result], options: ReaderOptions, *, ask: bool, say: Callable[[str], None]
) -> tuple[_Result, ReaderOptions]:
    """Read a file, and with `ask` read it again after each answer. Returns the last result and its options.

    Never waits for input without `ask`. An error lists the answers that would get past it.
    """
    answered = type(options)()
    while True:
        try:
            result = read(options)
        except InputError as error:
            questions = questions_of(error)
            if not questions:
                raise InputError(with_option(error.message, error.field), field=error.field) from error
            if not ask or (change := _put(questions[0], say)) is None:
                raise InputError("\n".join(question_lines(questions[0])), field=error.field) from error
        else:
            if not ask or not result.questions or (change := _put(result.questions[0], say)) is None:
                if answered.as_json():
                    say(_("Next time, add: %(options)s") % {"options": shlex.join(answered.as_arguments())})
                return result, options
        options, answered = options.merged(change), answered.merged(change)


def _put(question: Question, say: Callable[[str], None]) -> ReaderOptions | None:
    """None once the input has ended, which leaves the question open."""
    answers = {str(number): answer for number, answer in enumerate(question.answers, 1)}
    say("\n".join(["", question.text, *(f"  {number}. {answer.text}" for number, answer in answers.items())]))
    while True:
        say(_("Type the number of your answer, 1 to %(last)d:") % {"last": len(answers)})
        if not (line := sys.stdin.readline() if sys.stdin else ""):
            return None
        if answer := answers.get(line.strip().rstrip(".")):
            return answer.change


def question_lines(question: Question) -> list[str]:
    lines = [question.text]
    for number, answer in enumerate(question.answers, 1):
        lines += [f"  {number}. {answer.text}", f"     {shlex.join(answer.change.as_arguments())}"]
    return lines


def question_warning(question: Question) -> str:
    """A question with its answers and their options, as one paragraph among the warnings."""
    answers = (
        f"({number}) {answer.text}: {shlex.join(answer.change.as_arguments())}"
        for number, answer in enumerate(question.answers, 1)
    )
    return " ".join([_("Open question: %(question)s") % {"question": question.text}, *answers])


def with_option(message: str, code: str | None) -> str:
    """A warning or an error of the reader, by its code or field, with the option that deals with it."""
    return f"{message} ({_OPTIONS[code]})" if code in _OPTIONS else message
