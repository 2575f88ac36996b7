import re

import pytest

from cmms.plant.file import read_plant_file
from tests.support.files import ROOT, find_files

PAGES = [ROOT / "README.md", *find_files("docs", "**/*.md")]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_guides_name_only_buttons_and_pages_that_the_app_has():
    catalogues = "".join(path.read_text(encoding="utf-8") for path in find_files("cmms", "*/locale/cs/*/*.po"))
    wording = catalogues.replace('"\n"', "").casefold()
    guides = " ".join(" ".join(page.read_text(encoding="utf-8").split()) for page in find_files("docs/guides", "*.md"))
    names = {name for bold in re.findall(r"\*\*(.+?)\*\*", guides) for name in bold.split(" → ")} - {"OEE"}
    assert len(names) > 50
    assert sorted(name for name in names if f'msgid "{name.casefold()}"' not in wording) == []


def test_the_plant_file_example_is_valid(tmp_path):
    (tmp_path / "plant.toml").write_text(block("plant-file.md", "toml"), encoding="utf-8")
    assert [machine.code for machine in read_plant_file(tmp_path / "plant.toml").machines] == ["R5", "Frézka č. 3"]


def test_the_notebook_example_prints_what_it_says(capsys):
    code = block("statistics.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rpartition("# ")[2].strip()
