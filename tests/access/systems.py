from cmms.core.audit import Actor
from cmms.systems.models import Line
from cmms.systems.services import make_variant, save_line
from cmms.systems.what_if import ask_comparison
from tests.support.access import MANAGERS, REPORT_READERS, Row


def rows(site, machine):
    actor, rates = Actor(), {"mtbf": 100, "mttr": 2}
    line = Line(site=site, name=f"Line of {machine.code}", structure=f'parallel("{machine.code}", new)')
    causes = [{"blocks": [machine.code, "new"], "beta": 0.1}]
    save_line(line, actor=actor, blocks={machine.code: rates, "new": rates}, causes=causes)
    one, job = {"pk": line.pk}, {"pk": ask_comparison(line, make_variant(line, actor=actor), actor=actor).pk}
    return [
        Row("systems:lines", REPORT_READERS),
        Row("systems:line_add", MANAGERS),
        *(Row(f"systems:{name}", REPORT_READERS, kwargs=one) for name in ("line", "risks", "tree", "set_up")),
        Row("systems:what_if", REPORT_READERS, MANAGERS, one),
        *(
            Row(f"systems:{name}", MANAGERS, kwargs=one)
            for name in ("line_edit", "line_delete", "variant_add", "cause_add")
        ),
        Row("systems:cause_delete", MANAGERS, kwargs={"pk": line.common_causes.get().pk}),
        Row("systems:block_edit", MANAGERS, kwargs={"pk": line.blocks.first().pk}),
        Row("systems:comparison", REPORT_READERS, kwargs=job),
        Row("systems:comparison_delete", MANAGERS, kwargs=job),
        Row("api:lines-list", REPORT_READERS, MANAGERS),
        Row("api:lines-detail", REPORT_READERS, MANAGERS, one),
        Row("api:lines-history", REPORT_READERS, kwargs=one),
        Row("api:lines-figures", REPORT_READERS, kwargs=one),
        Row("api:lines-variants", None, MANAGERS, one),
        Row("api:line-simulations-list", REPORT_READERS, MANAGERS),
        Row("api:line-simulations-detail", REPORT_READERS, MANAGERS, job),
    ]
