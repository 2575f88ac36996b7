from collections.abc import Sequence
from dataclasses import replace

from django.utils.text import slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.accounts.access import at_site, sites_of
from cmms.accounts.models import Role, User
from cmms.accounts.people import save_person
from cmms.core.errors import InputError
from cmms.core.sheets.words import fold, quote
from cmms.core.text import match_key
from cmms.exchange.lists.fields import SheetField, model_fields
from cmms.exchange.lists.kind import ListKind, RowValues
from cmms.exchange.models import ImportKind

_WORDS = {
    "username": "username, user name, login, user, uživatelské jméno, přihlašovací jméno, uživatel, Benutzername, "
    "Benutzer, usuario, nombre de usuario, nome de usuário",
    "first_name": "first name, given name, křestní jméno, Vorname, primeiro nome",
    "last_name": "last name, surname, family name, příjmení, Nachname, Familienname, apellido, apellidos, sobrenome",
    "email": "email, mail, email address, e-mailová adresa, E-Mail-Adresse, correo, correo electrónico",
    "role": "role, Rolle, rol, papel, função, perfil",
    "language": "language, jazyk, Sprache, idioma",
    "is_active": "active, may sign in, smí se přihlásit, aktivní, aktiv, activo, ativo",
}
_CHOICE_WORDS = {
    Role.READ_ONLY: "viewer, guest, čtenář, nur lesen, solo lectura, somente leitura",
    Role.OPERATOR: "operátor, obsluha, Bediener, operador, operario",
    Role.TECHNICIAN: "mechanic, technik, údržbář, Techniker, Instandhalter, técnico",
    Role.MANAGER: "vedoucí, manažer, Leiter, gerente, jefe, gestor",
    Role.ADMINISTRATOR: "admin, správce, administrador",
    "en": "English, angličtina, Englisch, inglés",
    "cs": "Czech, cz, čeština, Tschechisch, checo, tcheco",
}


class PeopleSheet(ListKind):
    """No password is ever read from a file or made up: a new person cannot sign in until they are given one."""

    name = ImportKind.PEOPLE
    intro = _(
        "One row for each person of this site. Without a username, the e-mail address or the name makes one. "
        "Passwords are not imported: a new person cannot sign in until you invite them, under People."
    )
    needed = ()
    not_in_template = ("name",)
    signs = (
        "people, staff, users, employees, username, email, mail, role, surname, lidé, zaměstnanci, příjmení, "
        "Mitarbeiter, Nachname, Vorname, usuarios, apellido, apellidos, correo, sobrenome, funcionários"
    )
    fields = (
        # The model's help is Django's own, which calls the username required.
        *(replace(one, help="") for one in model_fields(User, _WORDS, only=_WORDS, choice_words=_CHOICE_WORDS)),
        SheetField(
            "name",
            _("Full name"),
            "full name, name, person, employee, celé jméno, jméno a příjmení, jméno, zaměstnanec, Mitarbeiter, "
            "nombre completo, nombre, nome completo, nome",
            help=_("In place of the first and last name."),
        ),
    )

    def settle_columns(self, columns: dict[str, int], headers: Sequence[str]) -> None:
        """Beside a surname, "Name" is the first name; beside a first name, the surname."""
        for given, other in (("last_name", "first_name"), ("first_name", "last_name")):
            if given in columns and other not in columns and "name" in columns:
                columns[other] = columns.pop("name")
        # Czech "Jméno" is the label of a first name, and alone it is the whole name.
        alone = "first_name" in columns and not columns.keys() & {"last_name", "name"}
        if alone and fold(headers[columns["first_name"]]) == "jmeno":
            columns["name"] = columns.pop("first_name")

    def store(self, values: RowValues) -> None:
        name = " ".join(values.pop("name", "").split())
        whole = name or f"{values.get('first_name', '')} {values.get('last_name', '')}"
        username = values.pop("username", "") or self._username(values.get("email", ""), whole)
        self.once(match_key(username))
        people = User.objects.values_list("username", "pk")
        known = next((pk for other, pk in people if match_key(other) == match_key(username)), None)
        person = User.objects.get(pk=known) if known else User(username=username)
        if known and not (person.all_sites or sites_of(person).filter(pk=self.site.pk).exists()):
            raise InputError(gettext("Somebody at another site signs in as %(name)s.") % {"name": quote(username)})
        keeps_rights = values.get("role", person.role) == person.role and values.get("is_active", True)
        if person == self.actor.user and not keeps_rights:
            raise InputError(gettext("A file cannot change your own role, or shut you out."))
        if name and match_key(name) != match_key(person.get_full_name()):
            last, comma, first = name.partition(", ")
            first, last = (first, last) if comma else name.rpartition(" ")[::2]
            values = {"first_name": first, "last_name": last} | values
        if not known:
            person.set_unusable_password()
            if "role" not in values:
                self.findings.warn("no_role", gettext("New people without a role can only read."))
        self.journal.write(person, values, save_person, sites=None if known else [self.site])

    def _username(self, email: str, name: str) -> str:
        """That of the one person here who has this address or, in a row without one, this name."""
        here = at_site(self.site, User)
        same = [
            one for one in here if match_key(one.email if email else one.get_full_name()) == match_key(email or name)
        ]
        if len(same) == 1 and match_key(email or name):
            return same[0].username
        if made := email.lower() or slugify(name).replace("-", "."):
            return made
        raise InputError(gettext("It has no username, e-mail address or name."))
