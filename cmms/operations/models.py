from django.db import models


class SweepRun(models.Model):
    """How each sweep last went, by the wall clock."""

    site_lookup = None
    backed_up = False

    name = models.CharField(max_length=100, unique=True)
    started_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name

    @property
    def is_running(self) -> bool:
        """Also true of a run that was killed."""
        return self.finished_at is None or self.finished_at < self.started_at
