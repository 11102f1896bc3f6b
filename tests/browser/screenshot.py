"""Takes docs/desk.png: Calatayud, with a level 2 train running towards a restriction. See scripts/screenshot."""

import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.server import PASSWORD, Room, Server

PICTURE = Path(__file__).parents[2] / "docs" / "desk.png"


def stage(room):
    room.restrict(track="1", pk_start=221.9, pk_end=222.5, speed=160, cause="ESTADO DE LA VÍA")
    room.post("/faults", kind="lamp-green", element="ARI:S2/4")
    room.post("/clock", speed=20)
    while not any(t["track"] == "1" and 220.2 < t["pk"] < 221.4 for t in room.get("/state")["trains"].values()):
        time.sleep(0.1)
    room.post("/clock", speed=1)


def main(data):
    server = Server(data, line="madrid-zaragoza")
    try:
        stage(Room(server, "main", server.token()))
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(base_url=server.url, locale="es-ES", viewport={"width": 1920, "height": 1080})
            page.add_init_script("localStorage.setItem('welcomed', 'yes')")
            page.request.post("/api/v1/login", data={"username": "admin", "password": PASSWORD})
            page.goto("/")
            page.wait_for_selector("#panel[data-zoom]")
            page.locator("#overview [data-station=CAL]").dispatch_event("click")
            page.locator('#panel [data-id="CAL:S1/3"]').dispatch_event("click")
            page.keyboard.press("Escape")
            page.wait_for_timeout(1500)
            page.screenshot(path=PICTURE)
    finally:
        server.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
