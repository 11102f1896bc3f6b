"""The line workshop, as a trainer works it."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.bench import LOOP, loaded_line
from tests.browser.test_desk import element
from tests.browser.test_level_2 import serious
from tests.server import Room
from tests.workshop.test_drafts import SMALL


def open_workshop(server, open_desk, **options):
    page = open_desk(server, "/workshop", server.new_user("trainer"), **options)
    page.on("dialog", lambda dialog: dialog.accept())
    page.wait_for_selector("#panel[data-zoom]")
    return page


def edit(page, old, new):
    page.locator("#text").fill(page.locator("#text").input_value().replace(old, new, 1))


def test_a_pattern_is_edited_beside_its_drawing_and_proved(server, open_desk):
    page = open_workshop(server, open_desk, size=(1366, 768))
    edit(page, "pk: 5.15, faces: up", "pk: 5.39, faces: up")
    expect(page.locator('.rings .error[data-ringed="APA:2"]')).to_have_count(1)
    expect(page.locator("#gutter .error").first).to_have_text("18")
    assert serious(page) == []
    page.get_by_role("button", name="Open a room").click()
    expect(page.locator("#reply")).to_contain_text("Only a line with no errors is stored")
    edit(page, "pk: 5.39, faces: up", "pk: 5.15, faces: sideways")
    expect(page.locator("#drawing")).to_have_attribute(
        "data-stale", "The last drawing that could be made; the text has changed."
    )
    expect(page.locator('.rings .error[data-ringed="APA:S1/1"]')).to_have_count(1)
    edit(page, "sideways", "up")
    edit(page, "    name: Apartadero", "    name: <i>Ours</i>")
    page.reload()
    expect(page.locator("#panel")).to_contain_text("<i>Ours</i>", ignore_case=True)
    page.get_by_role("link", name="Proof").click()
    page.get_by_role("button", name="Acceptance protocol").click()
    expect(page.locator("#proof-form output")).to_contain_text("tests passed")
    page.locator("[name=start]").select_option("/patterns/double-track")
    expect(element(page, "CEN:E1")).to_have_count(1)
    page.get_by_role("link", name="Balises").click()
    page.locator("#balise-rows button").first.click()
    expect(page.locator(".rings circle")).to_be_in_viewport()


def test_a_route_lights_its_path_flank_and_overlap(server, open_desk):
    page = open_workshop(server, open_desk)
    page.locator("[name=start]").select_option("/lines/san-martin")
    expect(element(page, "DER:E1")).to_have_count(1)
    page.get_by_role("link", name="Control table").click()
    page.locator("#filter").fill("der e1-s1")
    page.get_by_role("button", name="DER E1-S1", exact=True).click()
    route = loaded_line("san-martin").line.routes["DER:E1-S1"]
    expect(page.locator("#route-rows .about")).to_contain_text("Command: I DER E1 S1. Conflicts with: E1 → ")
    assert route.flank and route.overlap.sections
    for selector, name, ids in (
        (".sections[data-state=locked]", "id", route.path.sections),
        (".sections[data-state=overlap]", "id", route.overlap.sections),
        (".rings .flank", "ringed", route.flank),
    ):
        assert set(page.locator(selector).evaluate_all(f"all => all.map(each => each.dataset.{name})")) == set(ids)
    assert serious(page) == []


def test_a_counterexample_opens_in_the_desks_replay(own_server, open_desk):
    tests = Path(__file__).parents[1]
    path = [str(tests / "workshop/with_a_gap"), str(tests.parent), os.environ.get("PYTHONPATH", "")]
    server = own_server("--line", LOOP, env={"PYTHONPATH": os.pathsep.join(filter(None, path))})
    page = open_workshop(server, open_desk, size=(1366, 768))
    page.locator("#text").fill(SMALL)
    expect(element(page, "AAA:E1")).to_have_count(1)
    page.get_by_role("button", name="Add a few trains").click()
    expect(page.locator("#next-step")).to_be_hidden()
    text = page.locator("#text").input_value()
    assert text.startswith(f"{SMALL}timetable:")
    page.get_by_role("link", name="Proof").click()
    page.get_by_role("button", name="Exhaustive search").click()
    page.get_by_role("link", name="Open in the replay").first.click()
    told, step = page.locator("#replay-form output"), page.locator("#counterexample [aria-current]")
    expect(page.locator("#counterexample li").last).to_have_text("Danger at E1: proceed aspect into a train")
    expect(element(page, "AAA:1")).to_have_attribute("data-state", "free")
    page.get_by_role("button", name="Event ▸").click()
    expect(told).to_have_text(page.locator("#counterexample li").first.inner_text())
    page.get_by_role("button", name="Play", exact=True).click()
    expect(step).to_contain_text("Danger")
    expect(element(page, "AAA:1")).to_have_attribute("data-state", "occupied")
    expect(page.locator("#panel .trains")).to_have_count(1)
    assert serious(page) == []
    page.locator("#timeline input").press("Home")
    expect(page.locator("#panel .trains")).to_have_count(0)
    proof = re.search(r"proof=(\w+)", page.url)[1]
    operator = server.client(server.token(server.new_user("operator")))
    assert operator.get(f"/proofs/{proof}/counterexamples/0/line").status_code == 403
    page.get_by_role("link", name="Back to the workshop").click()
    expect(page.locator("#text")).to_have_value(text)
    expect(page.locator("#proof-form output")).to_contain_text("reach an unsafe state")
    page.get_by_role("button", name="ES", exact=True).click()
    expect(page.locator("#proof-findings li").first).to_contain_text("señal abierta hacia un tren")
    edit(page, "pk: 2, faces", "pk: 20, faces")
    expect(page.locator("#mistake-rows")).to_contain_text("el PK 20,000 no está dentro de la vía 1")
    expect(page.locator("#proof-findings li")).to_have_count(0)


def test_from_an_uploaded_railml_file_to_a_train_running(server, open_desk):
    page = open_workshop(server, open_desk, locale="es-ES")
    page.locator("[name=file]").set_input_files(Path(__file__).parents[1] / "exchange/railml/alameda-2.4.xml")
    expect(page.locator("#sheet-notes")).to_contain_text("Supuesto")
    expect(page.locator("#reply")).to_contain_text("Errores: 0")
    assert serious(page) == []
    page.get_by_role("link", name="Pruebas").click()
    page.get_by_role("button", name="Búsqueda exhaustiva").click()
    expect(page.locator("#proof-form output")).to_contain_text("ninguno inseguro", timeout=120_000)
    page.get_by_role("button", name="Abrir una sala").click()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    room = Room(server, "alameda-2-4-v1", server.token())
    room.post("/clock", speed=10)
    place = page.locator("#train-rows tr").first.locator("td").nth(3)
    expect(place).to_have_text(re.compile(r"\d,\d{3}"))
    expect(place).not_to_have_text(place.inner_text())
    expect(page.locator("#panel .trains")).not_to_have_count(0)
    assert room.get("/events", type="violation")["events"] == []
    server.client(room.token).delete(f"/rooms/{room.id}").raise_for_status()
