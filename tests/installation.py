"""Installs the product in a new environment outside the checkout and uses it there.

`python -m tests.installation` does so with the wheel, and with `--git` from the checkout's git URL (its last commit).
"""

import http.cookiejar
import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.parse
import urllib.request
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
LOG = """machine,start,end
Frézka,2025-03-03 07:00,2025-03-03 09:00
Frézka,2025-03-04 07:00,2025-03-04 08:00
"""


def install(folder, from_git):
    venv.create(folder / "venv", with_pip=True)
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    if from_git:
        source = f"git+{CHECKOUT.as_uri()}"
    else:
        subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], check=True, capture_output=True)
        (source,) = folder.glob("*.whl")
    # Wheels only: nothing may need a compiler.
    pip = [scripts / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--only-binary", ":all:", source], check=True)
    return scripts


def check_reports(cmms, folder, run):
    (folder / "log.csv").write_text(LOG, encoding="utf-8")

    def analyze(*options):
        return subprocess.run([cmms, "analyze", "log.csv", *options], check=True, capture_output=True, **run).stdout

    assert json.loads(analyze("--format", "json"))["machines"][0]["mtbf"]["estimate"] == (48 - 3) / 2
    assert "pohotovost" in analyze("--format", "html", "--language", "cs").decode().lower()
    assert analyze("--format", "pdf").startswith(b"%PDF")
    assert analyze("--format", "xlsx").startswith(b"PK")


def check_demo(cmms, run):
    with subprocess.Popen([cmms, "demo", "--port", "0"], stdout=subprocess.PIPE, encoding="utf-8", **run) as demo:
        try:
            address = re.search(r"http://\S+", demo.stdout.readline()).group()
            password = next(line.split()[1] for line in demo.stdout if line.split()[:1] == ["manager"])
            cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
            browser.addheaders = [("Accept-Language", "cs")]

            sign_in = browser.open(address, timeout=60)
            token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', sign_in.read().decode()).group(1)
            form = {"username": "manager", "password": password, "csrfmiddlewaretoken": token}
            page = browser.open(sign_in.url, urllib.parse.urlencode(form).encode(), timeout=60).read().decode()
            assert "SAW-1" in page
            assert "Stroje" in page
            files = set(re.findall(r'"(/static/[^"]+)"', page))
            assert files
            for path in files:
                assert browser.open(urllib.parse.urljoin(address, path), timeout=60).read()
        finally:
            demo.terminate()


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scripts = install(folder, from_git="--git" in sys.argv)
        # No other program is on the path: no gettext, Node or compiler can help out.
        environment = {"PATH": str(scripts), "HOME": name, "CMMS_DATA_DIR": str(folder / "data")}
        environment |= {key: value for key, value in os.environ.items() if key.startswith(("SYSTEMROOT", "OPENBLAS"))}
        run = {"cwd": folder, "env": environment}
        check_reports(scripts / "cmms", folder, run)
        check_demo(scripts / "cmms", run)
    print("Installed outside the checkout: reports, the PDF, Czech and the demo work.")


if __name__ == "__main__":
    main()
