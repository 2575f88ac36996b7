from django.urls import reverse


def subject_url(page: str, machine_id: int, kind: str = "machine", name: str = "", **query: str) -> str:
    """One of a machine's advice pages, about the whole machine or about a component, reason or tool."""
    return reverse(page, args=[machine_id], query=query if kind == "machine" else {kind: name, **query})
