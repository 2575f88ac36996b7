"""The one shape in which Today shows everything."""

from collections.abc import Sequence
from dataclasses import dataclass

from cmms.accounts.access import Can


@dataclass(frozen=True)
class TodayAction:
    label: str
    url: str
    needs: Can
    posts: bool = False


@dataclass(frozen=True)
class TodayEntry:
    title: str
    url: str
    detail: str = ""
    flag: str = ""
    """What makes it pressing."""
    actions: Sequence[TodayAction] = ()


@dataclass(frozen=True)
class TodaySection:
    name: str
    title: str
    tone: str
    count: int
    entries: Sequence[TodayEntry]
    all_url: str
    """Where those are that have no entry."""
