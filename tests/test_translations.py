import pytest

from scripts import messages


@pytest.mark.parametrize("app", messages.apps())
def test_every_text_has_a_czech_translation_with_the_same_placeholders(app):
    assert not messages.problems(messages.current_catalogue(app)), f"run: python scripts/messages.py {app}"
