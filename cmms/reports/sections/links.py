"""Where a figure leads. A file has nowhere to go; pages subclass this."""

from cmms.plant.spec import MachineSpec
from cmms.reports.periods import Period


class Links:
    def stops(self, period: Period, category: str = "", *, reason: str = "", component: str = "") -> str:
        """The stops behind a figure."""
        return ""

    def machine(self, machine: MachineSpec) -> str:
        return ""

    def period(self, period: Period) -> str:
        """The same report for another period."""
        return ""


NO_LINKS = Links()
