"""Issuing and revoking the links on QR labels."""

from collections.abc import Iterable

from django.db import IntegrityError, transaction
from django.utils import timezone

from cmms.core.audit import Actor
from cmms.downtime.models import Label
from cmms.plant.models import Machine


def issue_labels(machines: Iterable[Machine], *, actor: Actor) -> list[Label]:
    """The link in force of each machine, issued now where there is none."""
    ids = {machine.pk for machine in machines}
    in_force = Label.objects.filter(machine__in=ids, revoked_at=None)
    while missing := ids - set(in_force.values_list("machine_id", flat=True)):
        try:
            with transaction.atomic():
                actor.create_all([Label(machine_id=pk) for pk in missing])
        except IntegrityError:
            # Someone else has just issued some of them.
            if not in_force.filter(machine__in=missing).exists():
                raise
    return list(in_force.select_related("machine__site").order_by("machine__code_key"))


@transaction.atomic
def revoke_label(label: Label, *, actor: Actor) -> Label:
    """Make the link useless for good."""
    label.refresh_from_db()
    if label.revoked_at is None:
        label.revoked_at = timezone.now()
        actor.save(label)
    return label
