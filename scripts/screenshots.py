"""Renew the manual's pictures from the simulated demo: python scripts/screenshots.py. Needs Chromium."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
DESKTOP: ViewportSize = {"width": 1200, "height": 740}
TALL_DESKTOP: ViewportSize = {"width": 1200, "height": 960}
PHONE: ViewportSize = {"width": 370, "height": 740}
# It works around the clock, so the pictures show it running whenever they are taken.
_MACHINE = "COMP-1"
_PATIENCE_SECONDS = 180
_GAP = 24


@contextmanager
def demo() -> Iterator[tuple[str, dict[str, str]]]:
    """Yields its address and each role's password."""
    command = [sys.executable, "-m", "cmms", "demo", "--port", "0", "--language", "en"]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"CMMS_DATA_DIR": folder}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                (address,) = re.findall(r"http://\S+", server.stdout.readline())
                passwords: dict[str, str] = {}
                for line in server.stdout:
                    passwords |= re.findall(r"^  (\S+) +(\S+)$", line)
                    if {"manager", "operator", "technician"} <= passwords.keys():
                        break
                yield address, passwords
            finally:
                server.terminate()


def signed_in(browser: Browser, address: str, role: str, password: str, size: ViewportSize) -> Page:
    page = browser.new_context(base_url=address, viewport=size, locale="en").new_page()
    page.goto("/sign-in/")
    page.fill("[name=username]", role)
    page.fill("[name=password]", password)
    page.press("[name=password]", "Enter")
    page.wait_for_url(lambda url: "sign-in" not in url)
    return page


def tap(page: Page, text: str) -> None:
    with page.expect_navigation():
        page.locator("main a:visible, main button:visible", has_text=text).first.click()


def shot(page: Page) -> Image.Image:
    page.wait_for_load_state("networkidle")
    page.mouse.move(0, 0)
    return ImageOps.expand(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), 1, "#c5ccd3")


def save(name: str, *shots: Image.Image) -> None:
    """Side by side, and with a palette, which makes the file a third of the size."""
    sheet = Image.new("RGB", (sum(each.width + _GAP for each in shots) - _GAP, shots[0].height), "white")
    left = 0
    for each in shots:
        sheet.paste(each, (left, 0))
        left += each.width + _GAP
    sheet.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2).save(IMAGES / f"{name}.png", optimize=True)


def open_when_ready(page: Page, path: str, *, waiting: str) -> None:
    """Background jobs fill the page, which says `waiting` until they have."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    page.goto(path)
    while page.get_by_text(waiting).count():
        if time.monotonic() > deadline:
            sys.exit(f"The demo did not fill {path} in time.")
        time.sleep(3)
        page.reload()


def read_the_figures(manager: Page) -> None:
    last_month = date.today().replace(day=1) - timedelta(days=1)
    manager.goto(f"/dashboard/?period={last_month:%Y-%m}")
    save("dashboard", shot(manager))
    open_when_ready(manager, "/summaries/", waiting="No summary has been issued")
    manager.locator("main tbody a").first.click()
    manager.wait_for_url(re.compile(r"/summaries/\d+/"))
    save("summary", shot(manager))
    manager.goto("/advice/")
    tap(manager, "CNC-1")
    save("advice", shot(manager))


def report_a_breakdown(operator: Page) -> None:
    running = shot(operator)
    tap(operator, "Machine is down")
    reasons = shot(operator)
    operator.locator(".reasons button").first.click()
    operator.get_by_text("Running again").first.wait_for()
    save("breakdown", running, reasons, shot(operator))


def repair_it(technician: Page) -> None:
    technician.goto("/my-work/")
    waiting = shot(technician)
    tap(technician, "Take it")
    taken = shot(technician)
    tap(technician, "Running again")
    save("repair", waiting, taken, shot(technician))


def main() -> None:
    with demo() as (address, passwords), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        manager = signed_in(browser, address, "manager", passwords["manager"], DESKTOP)
        operator = signed_in(browser, address, "operator", passwords["operator"], PHONE)
        tap(operator, _MACHINE)
        open_when_ready(manager, "/advice/", waiting="still being computed")
        manager.goto("/today/")
        save("today", shot(manager), shot(operator))
        manager.set_viewport_size(TALL_DESKTOP)
        read_the_figures(manager)
        report_a_breakdown(operator)
        repair_it(signed_in(browser, address, "technician", passwords["technician"], PHONE))


if __name__ == "__main__":
    main()
