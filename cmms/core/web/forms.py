"""Base forms: the browser's own date and time inputs, in the current site's time."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

from django import forms
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import BLANK_CHOICE_DASH, ProtectedError, RestrictedError
from django.forms.models import construct_instance
from django.forms.renderers import TemplatesSetting
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _

from cmms.core.errors import InputError
from cmms.core.limits import plausible_date, plausible_number
from cmms.core.web.selects import LongSelect

__all__ = [
    "Form",
    "FormRenderer",
    "KeyField",
    "ModelForm",
    "MomentField",
    "ServiceForm",
    "adapt_fields",
    "database_refusal",
    "errors_into",
]


class FormRenderer(TemplatesSetting):
    form_template_name = "core/form.html"
    field_template_name = "core/field.html"


class MomentField(forms.DateTimeField):
    """Site time. A time that occurs twice is its first occurrence, and a skipped 02:30 is 03:30."""

    stored: datetime | None = None

    def __init__(self, **options: Any) -> None:
        options.setdefault("widget", forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"))
        super().__init__(**options)

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            typed = value if isinstance(value, datetime) else parse_datetime(str(value).strip())
        except ValueError:
            typed = None
        if typed is None:
            raise ValidationError(self.error_messages["invalid"], code="invalid")
        plausible_date(typed)
        if timezone.is_aware(typed):
            return typed.astimezone(UTC)
        # The input shows neither seconds nor which of two equal clock times is meant; left alone, it changes neither.
        if self.stored and timezone.make_naive(self.stored).replace(second=0, microsecond=0) == typed:
            return self.stored
        return timezone.make_aware(typed).astimezone(UTC)


def adapt_fields(form: forms.BaseForm) -> None:
    """Give a form's plain Django fields native inputs and plausible bounds."""
    for name, field in form.fields.items():
        if type(field) is forms.DateTimeField:
            kept = ("label", "required", "help_text", "initial", "validators", "disabled")
            options = {option: getattr(field, option) for option in kept}
            if field.widget.is_hidden:
                options["widget"] = field.widget
            field = form.fields[name] = MomentField(**options)
        if isinstance(field, MomentField):
            initial = form.initial.get(name)
            field.stored = initial if isinstance(initial, datetime) and timezone.is_aware(initial) else None
        elif isinstance(field, forms.DateField):
            field.validators.append(plausible_date)
        elif isinstance(field, forms.IntegerField):
            field.validators.append(plausible_number)
            if isinstance(initial := form.initial.get(name), float) and initial.is_integer():
                form.initial[name] = int(initial)
        _blank_without_dashes(field)
        if type(field.widget) is forms.DateInput:
            field.widget = forms.DateInput({**field.widget.attrs, "type": "date"}, format="%Y-%m-%d")
        elif type(field.widget) is forms.TimeInput:
            field.widget = forms.TimeInput({**field.widget.attrs, "type": "time"}, format="%H:%M")
        elif type(field.widget) is forms.Select:
            field.widget = LongSelect(field.widget.attrs, field.widget.choices)
            field.widget.is_required = field.required
        elif isinstance(field.widget, forms.Textarea) and field.widget.attrs["rows"] == "10":
            field.widget.attrs["rows"] = 3


def _blank_without_dashes(field: forms.Field) -> None:
    """Django words the empty choice as a row of dashes."""
    if isinstance(field, forms.ModelChoiceField):
        if field.empty_label == BLANK_CHOICE_DASH[0][1]:
            field.empty_label = ""
    elif type(field) is forms.TypedChoiceField:
        choices: Any = field.choices
        field.choices = [("", "") if choice in BLANK_CHOICE_DASH else choice for choice in choices]


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        adapt_fields(self)


class ModelForm(forms.ModelForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        adapt_fields(self)


class ServiceForm(ModelForm):
    """Fills in the row and leaves its checks to the service, which words a broken constraint for people."""

    def _post_clean(self) -> None:
        construct_instance(self, self.instance, self._meta.fields)


class KeyField(forms.CharField):
    """Makes a form that is sent twice count once."""

    def __init__(self) -> None:
        super().__init__(required=False, max_length=100, widget=forms.HiddenInput, initial=lambda: uuid4().hex)


@contextmanager
def errors_into(form: forms.BaseForm) -> Iterator[None]:
    """Run a service in a transaction. If it refuses, nothing is stored and the form shows why."""
    try:
        with transaction.atomic():
            yield
    except InputError as error:
        _add_error(form, error.field, str(error))
    except ValidationError as error:
        for field, messages in error.update_error_dict({}).items():
            _add_error(form, field, ValidationError(messages))
    except IntegrityError as error:
        form.add_error(None, database_refusal(error))


def database_refusal(error: IntegrityError) -> str:
    if isinstance(error, ProtectedError | RestrictedError):
        return _("This cannot be deleted, because other records refer to it.")
    return _("This conflicts with a record that is already stored. Nothing was changed.")


def _add_error(form: forms.BaseForm, field: str | None, error: str | ValidationError) -> None:
    form.add_error(field if field in form.fields and not form[field].is_hidden else None, error)
