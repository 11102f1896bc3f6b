import re
import signal
from contextlib import closing

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.bench import ADIF_FAST, METRO, SINGLE
from tests.fieldlink.test_modbus import Site
from tests.server import PASSWORD


def element(page, name):
    return page.locator(f'#panel [data-id="{name}"]')


def test_an_operator_signs_in_and_sets_a_route_a_second_browser_follows_and_both_outlive_a_restart(
    own_server, open_desk
):
    server = own_server()
    room = server.new_room(paused=False)
    operator = open_desk(server, room.id)
    dialog = operator.get_by_role("dialog")
    dialog.get_by_label("Username").fill(server.new_user("operator"))
    for password in ("wrong", PASSWORD):
        dialog.get_by_label("Password").fill(password)
        operator.keyboard.press("Enter")
        expect(dialog.get_by_role("alert") if password == "wrong" else operator.locator("#user")).to_contain_text(
            re.compile("wrong|operator")
        )
    expect(operator.locator("body")).to_have_attribute("data-link", "live")
    follower = open_desk(server, room.id, server.new_user("observer"))

    element(operator, "DER:E1").click()
    lit = operator.locator("#panel .destination").evaluate_all("all => all.map(each => each.dataset.id)")
    assert set(lit) == {"DER:S1", "DER:S1/3", "PIL:A2/1"}
    element(operator, "DER:S1/3").click()
    expect(operator.locator("#reply")).to_have_text("✓ I DER E1 S1/3 accepted")
    for page in (operator, follower):
        expect(element(page, "DER:E1")).to_have_attribute("data-aspect", "caution")
        expect(element(page, "DER:3")).to_have_attribute("data-state", "locked")

    server.kill()
    for page in (operator, follower):
        expect(page.locator("#link-state")).to_contain_text("No connection")
        expect(page.locator("#page-panel")).to_have_css("filter", "grayscale(1)")
    operator.fill("#command", "DAI DER E1")
    operator.keyboard.press("Enter")
    expect(operator.locator("#reply")).to_contain_text("Not sent")

    server.start()
    for page in (operator, follower):
        expect(page.locator("#page-panel")).to_have_css("filter", "none")
        expect(page.locator("#recent-events")).to_contain_text(re.compile("Room resumed.*I DER E1 S1/3 accepted"))
        expect(element(page, "DER:E1")).to_have_attribute("data-aspect", "caution")
    element(operator, "DER:E1").click(button="right")
    operator.get_by_role("menuitem", name="Cancel the route").click()
    expect(element(follower, "DER:3")).to_have_attribute("data-state", "free")


def test_a_server_that_falls_silent_greys_the_panel_too(own_server, open_desk):
    server = own_server()
    page = open_desk(server)
    server.process.send_signal(signal.SIGSTOP)
    try:
        expect(page.locator("body")).to_have_attribute("data-link", "lost")
    finally:
        server.process.send_signal(signal.SIGCONT)
    expect(page.locator("body")).to_have_attribute("data-link", "live")


def test_a_first_visit_shows_moving_trains_three_steps_and_why_a_signal_is_at_stop(own_server, open_desk):
    server = own_server()
    page = open_desk(server, locale="es-AR")
    expect(page.locator("#welcome li")).to_have_count(3)
    element(page, "DER:S2/3").click()
    expect(page.locator("#why")).to_contain_text("¿Por qué está cerrada?No hay itinerario desde S2/3.")
    expect(page.locator("#destinations")).to_be_hidden()
    page.get_by_role("button", name="EN", exact=True).click()
    expect(page.locator("#why")).to_contain_text("Why is it at stop?No route is set from S2/3.")
    page.get_by_role("button", name="Got it").click()
    page.reload()
    expect(page.locator("#trains h2")).to_have_text("Trains")
    expect(page.locator("#train-rows")).to_contain_text("3503")
    expect(page.locator("#welcome")).to_be_hidden()
    train = element(open_desk(server, user="admin"), "3503")
    expect(train).not_to_have_attribute("transform", train.get_attribute("transform"))


def test_a_through_run_is_one_gesture(server, room, open_desk):
    page = open_desk(server, room.id, "admin")
    page.get_by_role("button", name="Whole line").click()
    element(page, "DER:E'1").click()
    element(page, "PIL:A2/1").click()
    for name in ("E'1", "E1", "S1"):
        expect(element(page, f"DER:{name}")).to_have_attribute("data-aspect", "clear")


def test_a_look_at_one_signal_and_later_at_the_next_sets_nothing_and_a_slip_is_taken_back(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("operator"))
    page.clock.install()
    element(page, "DER:E1").click()
    expect(page.locator("#reply")).to_contain_text("Nothing is sent yet")
    element(page, "DER:S1/3").hover()
    expect(element(page, "DER:3")).to_have_class(re.compile("previewed"))
    page.clock.fast_forward(13_000)
    expect(page.locator("#destinations")).to_be_hidden()
    element(page, "DER:S1/3").click()
    expect(page.locator("#inspector h2")).to_have_text("Signal S1/3 · Derqui")
    assert room.get("/events", type="command")["events"] == []

    page.reload()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    element(page, "DER:E1").click()
    element(page, "DER:S1").click()
    expect(element(page, "DER:E1")).to_have_attribute("data-aspect", "caution")
    page.get_by_role("button", name="Take it back").click()
    expect(element(page, "DER:1")).to_have_attribute("data-state", "free")


def test_a_failure_is_found_from_the_strip_and_its_inspector_offers_the_way_out(server, room, open_desk):
    room.post("/faults", kind="points-no-detection", element="PIL:15b")
    page = open_desk(server, room.id, server.new_user("operator"), size=(1366, 768))
    expect(page.locator("#overview .alarm:visible")).to_have_count(1)
    expect(page.locator("[data-station=PIL] title")).to_contain_text("Alarms: 1")
    page.locator("#alarm-cards .link").click()
    legs_meeting_at_21 = """() => {
      const { e, f } = document.querySelector('[data-id="PIL:21"]').transform.baseVal[0].matrix;
      const legs = document.querySelector('[data-id="PIL:CV15b"] .unset').getAttribute("d");
      return legs.split(`${e.toFixed(1)} ${f.toFixed(1)}`).length - 1;
    }"""
    page.wait_for_function(f"() => ({legs_meeting_at_21})() === 2")
    inspector = page.locator("#inspector")
    expect(inspector).to_contain_text("AlarmPoints 15b are not detected")
    expect(inspector.get_by_role("button", name="Call out maintenance")).to_be_in_viewport()
    inspector.get_by_role("button", name="Call out maintenance").click()
    expect(page.locator("#message blockquote")).to_have_text("Maintenance: attend 15b (Pilar).")
    page.keyboard.press("Escape")
    inspector.get_by_role("button", name="See their section").click()
    inspector.get_by_role("button", name="Bar the section").click()
    expect(element(page, "PIL:CV15b")).to_have_attribute("data-barred", "")


def test_the_command_line_completes_recalls_and_explains_a_refusal(server, room, open_desk):
    page = open_desk(server, room.id, "admin")
    for typed in ("/i d", "e1"):
        page.keyboard.type(typed)
        page.keyboard.press("Tab")
    expect(page.locator("#completions kbd")).to_have_text(["S1", "S1/3", "PIL1"])
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#reply")).to_have_text("✓ I DER E1 S1 accepted")
    page.keyboard.type("ma der 7b\n")
    expect(page.locator("#reply")).to_have_text("✕ Points 7b are locked by route E1 → S1.")
    for _ in range(2):
        page.keyboard.press("ArrowUp")
    expect(page.locator("#command")).to_have_value("I DER E1 S1")


def test_a_route_is_set_and_cancelled_from_the_keyboard(server, room, open_desk):
    page = open_desk(server, room.id, "admin")

    def walk_to(name, key):
        for _ in range(12):
            page.keyboard.press(key)
            if page.evaluate("document.activeElement.dataset.id") == name:
                return
        pytest.fail(f"{key} does not reach {name}")

    page.focus("#panel")
    walk_to("DER:E1", "ArrowLeft")
    page.keyboard.press("Enter")
    walk_to("DER:S1", "ArrowRight")
    page.keyboard.press("Enter")
    expect(element(page, "DER:E1")).to_have_attribute("data-aspect", "caution")
    walk_to("DER:E1", "ArrowLeft")
    for key in ("m", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(element(page, "DER:E1")).to_have_attribute("data-aspect", "stop")


def test_a_restriction_is_entered_drawn_with_its_speed_logged_and_removed(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("operator"))
    page.get_by_role("link", name="TSR").click()
    for label, text in (
        ("From PK", "47,750"),
        ("To PK", "48+150"),
        ("Cause", "<img src=x onerror=fail()>"),
        ("Responsible", "Way"),
    ):
        page.locator("#tsr-form").get_by_label(label).fill(text)
    page.get_by_role("button", name="Propose").click()
    page.locator("#inspector").get_by_role("button", name="Confirm").click()
    page.get_by_role("link", name="TSR").click()
    expect(page.locator("#tsr-rows")).to_contain_text(re.compile("in force.*147.750 – 48.150.*30 km/h<img src=x onerr"))
    page.get_by_role("link", name="Log").click()
    expect(page.locator("#log-rows tr").first).to_contain_text("TSR 1 in force: 30 km/h, track 1, PK 47.750 to 48.150")
    page.get_by_role("link", name="Panel").click()
    expect(page.locator(".tsr-sign")).to_have_text("30")
    page.locator(".tsr-sign").click()
    for step in ("Remove", "Confirm removal"):
        page.locator("#inspector").get_by_role("button", name=step).click()
    expect(page.locator(".tsr-sign")).to_have_count(0)


def test_a_trainer_injects_a_fault_from_a_menu_and_works_the_clock(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("trainer"))
    element(page, "DER:7a").click(button="right")
    for item in ("Inject a fault…", "Points lose detection"):
        page.get_by_role("menuitem", name=item).click()
    expect(element(page, "DER:7a")).to_have_attribute("data-position", "unknown")
    page.get_by_role("link", name="Training").click()
    page.locator("#fault-rows").get_by_role("button", name="Repair").click()
    expect(element(page, "DER:7a")).to_have_attribute("data-position", "normal")
    page.get_by_role("button", name="Advance 1 min").click()
    expect(page.locator("#clock")).to_have_text("05:53:00")
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("#train-rows")).to_contain_text("90001")


PAGES = ["panel", "journeys/3503", "possessions", "punctuality", "graph"]
PAGES += ["tsrs", "alarms", "equipment", "maintenance", "control", "log", "training", "users", "about"]


@pytest.mark.parametrize("tab", PAGES)
def test_every_page_is_accessible_and_translated(server, open_desk, tab):
    page = open_desk(server, user="admin", locale="es-AR")
    page.goto(f"/?room=main#{tab}")
    expect(page.locator(f"#page-{tab.partition('/')[0]}")).to_be_visible()
    page.wait_for_load_state("networkidle")
    assert [(found["id"], found["nodes"][0]["html"]) for found in Axe().run(page).response["violations"]] == []
    assert re.findall(r"\b[a-z_-]{3,}\.[a-z-]{3,}\b|undefined|NaN|\{\w+\}", page.inner_text("body")) == []


def test_a_bar_is_drawn_and_lifted_only_through_the_red_banner(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("operator"))
    for item in ("Bar the signal", "Unbar the signal (special)"):
        element(page, "DER:E1").click(button="right")
        page.get_by_role("menuitem", name=item).click()
        expect(page.locator('[data-for="DER:E1"]')).to_have_text("E1 BS")
    expect(page.locator("#pending")).to_contain_text("Unbar the signal, E1 · Derqui (ABS DER E1)30 s")
    page.get_by_role("button", name="Confirm (ME)").click()
    expect(page.locator('[data-for="DER:E1"]')).to_have_text("E1")
    expect(page.locator("#pending")).to_be_empty()


def test_a_shunt_is_set_by_clicking_and_drawn_as_one(server, room, open_desk):
    page = open_desk(server, room.id, "admin")
    element(page, "DER:M3").click()
    element(page, "DER:L1").click()
    expect(element(page, "DER:M3")).to_have_attribute("data-aspect", "shunt")
    expect(element(page, "DER:CV10a")).to_have_attribute("data-state", "shunt")


def test_a_double_click_does_not_take_both_steps_of_a_removal(server, room, open_desk):
    room.restrict()
    page = open_desk(server, room.id, "admin")
    page.get_by_role("link", name="TSR").click()
    page.get_by_role("button", name="Remove").dblclick(delay=150)
    expect(page.get_by_role("button", name="Confirm removal")).to_be_visible()
    assert [step["state"] for step in room.get("/tsrs/1")["history"]] == ["proposed", "active", "removing"]


def test_a_block_is_taken_from_its_arrows_and_a_dead_station_greys_out(own_server, open_desk):
    page = open_desk(own_server("--line", SINGLE), user="admin")
    page.get_by_role("button", name="Whole line").click()
    element(page, "BBB:AAA1").click(button="right")
    page.get_by_role("menuitem", name="Take the block").click()
    expect(element(page, "AAA:BBB1")).to_have_attribute("data-state", "receiving")
    for fault in ("Generator out of order", "Battery (UPS) out of order", "Mains failure"):
        element(page, "BBB").click(button="right")
        for item in ("Inject a fault…", fault):
            page.get_by_role("menuitem", name=item).click()
        expect(page.locator("#reply")).to_contain_text(fault)
    expect(element(page, "BBB:1")).to_have_class(re.compile("no-data"))
    expect(element(page, "AAA:BBB1")).to_have_attribute("data-state", "unknown")


def test_adif_signals_show_their_lamps_and_boards(own_server, open_desk):
    server = own_server("--line", ADIF_FAST)
    server.client(server.token(), "/rooms/main").post("/clock", json={"paused": True}).raise_for_status()
    page = open_desk(server, user="admin")
    expect(element(page, "BBB:K").locator(".lamps > g")).to_have_count(2)
    expect(element(page, "BBB:K").locator(".lamps > .flashing")).to_have_count(1)
    expect(element(page, "BBB:P1").locator(".board-arrow[data-open]")).to_have_count(1)
    page.fill("#command", "CS BBB P1")
    page.keyboard.press("Enter")
    expect(element(page, "BBB:P1").locator(".board-arrow[data-open]")).to_have_count(0)
    expect(element(page, "BBB:B4")).to_have_attribute("data-aspect", "selective-stop-2")


def test_a_turn_back_is_switched_from_the_menu_of_its_signal(own_server, open_desk):
    page = open_desk(own_server("--line", METRO), user="admin")
    page.click("[data-station=BBB] text")
    expect(page.locator('[data-for="BBB:S1"]')).to_contain_text("VA")
    element(page, "BBB:S1").click(button="right")
    page.get_by_role("menuitem", name=re.compile("V1")).click()
    expect(page.locator('[data-for="BBB:S1"]')).not_to_contain_text("VA")


def test_real_equipment_on_the_field_link_is_marked(tmp_path, open_desk):
    with closing(Site(tmp_path)) as site:
        page = open_desk(site.server)
        expect(element(page, "DER:8a")).to_have_class(re.compile("wired"))
        expect(element(page, "PIL:15b")).not_to_have_class(re.compile("wired"))
        element(page, "DER:8a").click()
        expect(page.locator("#inspector")).to_contain_text("real, over the field link")
