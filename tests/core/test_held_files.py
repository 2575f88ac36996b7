from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.core.web.held_files import hold_files, restore_files


class Attaching(forms.Form):
    file = forms.FileField(required=False)


def test_a_held_file_that_is_gone_is_refused_and_not_silently_dropped(rf, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "media"
    first = Attaching({}, {"file": SimpleUploadedFile("a.txt", b"text")})
    hold_files(first)

    def sent_again():
        request = rf.post("/", {"_held_file": first.fields["file"].held.token})
        restore_files(request)
        return Attaching(request.POST, request.FILES)

    second = sent_again()
    assert second.is_valid()
    assert second.cleaned_data["file"].read() == b"text"
    next((tmp_path / "held").iterdir()).unlink()
    assert list(sent_again().errors) == ["file"]
