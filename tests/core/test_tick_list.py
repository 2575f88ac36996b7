import re

from django import forms
from pytest_django.asserts import assertHTMLEqual

from cmms.core.web.tick_list import TickList


def test_the_boxes_are_djangos_but_for_their_own_ids():
    def shown(widget):
        class Choice(forms.Form):
            machines = forms.MultipleChoiceField(choices=[(1, "R5"), (20, 'Saw <3"> & co')], widget=widget)

        return str(Choice({"machines": ["20", "7"]})["machines"])

    assertHTMLEqual(shown(TickList), re.sub(r' (id|for)="id_machines_\d+"', "", shown(forms.CheckboxSelectMultiple)))
