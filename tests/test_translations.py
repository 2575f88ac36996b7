import pytest

from scripts import messages


@pytest.mark.parametrize("app", messages.apps())
def test_every_text_has_a_czech_translation_with_the_same_placeholders(app):
    assert not messages.problems(messages.current_catalogue(app)), f"run: python scripts/messages.py {app}"


def test_apps_that_share_a_text_translate_it_alike():
    """Django merges the catalogues, so one app's translation would replace the other's."""
    first = {}
    for app in messages.apps():
        for message in filter(lambda message: message.id, messages.current_catalogue(app)):
            owner, translation = first.setdefault((message.id, message.context), (app, message.string))
            assert message.string == translation, f"{owner} and {app} differ on {message.id!r}"
