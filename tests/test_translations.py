import pytest

from scripts import messages
from tests.support.files import find_files

APPS = [path.parent.name for path in find_files("cmms", "*/__init__.py")]


@pytest.fixture(scope="module")
def catalogues():
    return {app: messages.current_catalogue(app) for app in APPS}


@pytest.mark.parametrize("app", APPS)
def test_every_text_has_a_czech_translation_with_the_same_placeholders(app, catalogues):
    assert not messages.problems(catalogues[app]), f"run: python scripts/messages.py {app}"


@pytest.mark.parametrize("app", APPS)
def test_every_translation_has_its_text(app, catalogues):
    """If the extraction missed some files, the next run of the script would delete their translations."""
    assert messages.unused(app, catalogues[app]) == [], f"run: python scripts/messages.py {app}"


def test_extraction_refuses_to_go_on_without_templates(monkeypatch, tmp_path):
    monkeypatch.setattr(messages, "TEMPLATES", tmp_path)
    with pytest.raises(FileNotFoundError, match="no templates"):
        messages.current_catalogue("core")


def test_apps_that_share_a_text_translate_it_alike(catalogues):
    """Django merges the catalogues, so one app's translation would replace the other's."""
    first = {}
    for app, catalogue in catalogues.items():
        for message in filter(lambda message: message.id, catalogue):
            owner, translation = first.setdefault((message.id, message.context), (app, message.string))
            assert message.string == translation, f"{owner} and {app} differ on {message.id!r}"
