import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def test_the_metros_panel_shows_codes_and_departure_signals_and_its_cab_is_driven(server, open_desk):
    room = server.new_room(line="metro-bilbao")
    train = room.post("/trains", service="plentzia")["id"]
    room.post("/clock", advance=65)
    page = open_desk(server, room.id, "admin")
    heights = {code: page.locator(f"[data-station={code}] text").get_attribute("y") for code in ("ETX", "GOB", "KAB")}
    assert heights["ETX"] == heights["GOB"] != heights["KAB"], "each branch has its own row of names"
    page.locator("#overview [data-station=ETX]").dispatch_event("click")
    expect(page.locator("#panel .track-name", has_text="SBO")).to_have_text("track 1 · SBO")
    expect(page.locator("#train-rows")).to_contain_text("ATP/ATO · ATO")

    page.locator('#panel [data-id="ETX:1"]').dispatch_event("click")
    sent = page.locator("#transmissions")
    expect(sent).to_contain_text(re.compile(r"F[78] · \d{4} Hz"))
    room.command("CS ETX S1")
    expect(sent).to_contain_text("0 km/h · 140 m")
    page.locator('#panel .stations[data-id="ETX"]').click(button="right")
    page.get_by_role("menuitem", name="Stop the ATP codes").click()
    expect(page.locator("#panel .label", has_text="no ATP codes")).to_be_visible()

    page.evaluate("(train) => location.assign(`#cab/${train}`)", train)
    screen = page.locator("#dmi")
    expect(screen.locator(".asking")).to_have_text(["● Doors left", "● SBO"])
    expect(page.locator("#record-rows")).to_contain_text("ATP/ATO supervises")
    expect(page.locator("#cab-form")).to_be_in_viewport()
    page.get_by_role("button", name="Take the controls").click()
    page.get_by_role("button", name="Manual").click()
    expect(screen).to_contain_text("Speed limit: 25 km/h")
    page.get_by_role("button", name="Reverser").click()
    expect(screen).to_contain_text("Speed limit: 15 km/h")
    page.get_by_role("radio", name="+4").click()
    expect(page.get_by_role("radio", name="+4")).to_be_checked()
    room.post("/clock", advance=7)
    expect(screen).to_contain_text("Brake: overspeed")
    found = Axe().run(page).response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []

    page.get_by_role("link", name="Graph").click()
    expect(page.locator(f'#graph .planned[data-train="{train}"]')).to_have_count(1)
    expect(page.locator("#graph")).not_to_contain_text("Kabiezes")
    page.select_option("#graph-form [name=zone]", label="Whole line · Ezkerraldea")
    expect(page.locator("#graph")).to_contain_text("Kabiezes")
    expect(page.locator(f'#graph [data-train="{train}"]')).to_have_count(0)


def test_the_corridors_cab_changes_from_asfa_to_ebicab_and_a_signal_shows_both(server, open_desk):
    room = server.new_room(line="corredor-mediterraneo")
    train = room.post("/trains", service="express_north")["id"]
    page = open_desk(server, room.id, "admin")
    page.locator('#panel [data-id="SAG:E1"]').dispatch_event("click")
    expect(page.locator("#transmissions")).to_contain_text(re.compile(r"Ebicab 900 · previous balise.*297 m.*L7.*L8"))

    page.evaluate("(train) => location.assign(`#cab/${train}`)", train)
    screen = page.locator("#dmi")
    expect(screen).to_contain_text("Final control speed")
    room.command("I VAL S1 FSLV1")
    room.post("/clock", advance=120)
    expect(screen).to_have_attribute("aria-label", re.compile("Ebicab 900 · ATP"))
    expect(screen.locator(".figures")).to_have_text("000")
    expect(screen.locator(".limit-mark")).to_be_visible()
    expect(screen.locator(".target-bar")).to_be_visible()
