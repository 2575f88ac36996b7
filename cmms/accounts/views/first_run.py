from django.http import Http404
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import Can
from cmms.accounts.first_run import create_first_administrator, is_setup_key
from cmms.accounts.forms import FirstAdministratorForm
from cmms.accounts.pages import FormPage
from cmms.accounts.views.session import sign_in


class FirstRun(FormPage):
    permission = Can.PUBLIC
    template_name = "accounts/first_run.html"
    title = _("Welcome to Wrenchbook")
    form_class = FirstAdministratorForm
    success_message = ""

    def get_object(self) -> None:
        if not is_setup_key(self.kwargs["key"]):
            raise Http404

    def save(self, form: FirstAdministratorForm) -> str:
        person = create_first_administrator(form.instance, form.cleaned_data["password"])
        sign_in(self.request, person)
        return "/"
