"""The central and local desks of NAS 840 annex 4, as their operators work them."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_desk import element
from tests.browser.test_level_2 import serious
from tests.etcs.workings import nas
from tests.server import PASSWORD, TSR

HIDDEN_AND_LISTENING = """() => {
  Object.defineProperty(document, "hidden", { value: true });
  window.heard = { notes: [], tones: 0 };
  window.Notification = class { static permission = "granted"; constructor(_, { body }) { heard.notes.push(body); } };
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (when) { heard.tones++; start.call(this, when); };
}"""


@pytest.fixture
def fast(server):
    return server.new_room(line="madrid-zaragoza")


def go(page, *links):
    for link in links:
        page.get_by_role("link", name=re.compile(f"^{link}")).first.click()


def say(page, text):
    page.fill("#command", text)
    page.keyboard.press("Enter")
    return page.locator("#reply")


def fill_in(page, start, end):
    go(page, "TSR")
    form = page.locator("#tsr-form")
    for label, text in (("From PK", start), ("To PK", end), ("Cause", "works"), ("Responsible", "Way")):
        form.get_by_label(label).fill(text)
    return form


@nas("2", "2.2.3", "2.6.2", annex=4)
def test_two_desks_pass_a_station_between_them_and_see_each_others_restrictions(server, room, open_desk):
    central, local = (open_desk(server, room.id, server.new_user("operator")) for _ in range(2))
    local.select_option("#desk", "PL-DER")
    expect(say(local, "I DER E1 S1")).to_contain_text("✕")
    rows = [page.locator('#control-rows [data-station="DER"]') for page in (central, local)]
    for page in (central, local):
        go(page, "Control")
    rows[0].get_by_role("button").first.click()
    expect(rows[1]).to_contain_text("on offer")
    rows[1].get_by_role("button").first.click()
    expect(local.locator("#told")).to_contain_text("Yours is now the master desk.")
    for row in rows:
        expect(row).to_contain_text("local control · PL-DER")
    assert serious(local) == []
    expect(say(central, "I DER E1 S1")).to_contain_text(re.compile("✕.*PL-DER"))
    expect(say(local, "I DER E1 S1")).to_contain_text("accepted")

    fill_in(local, "47,750", "48,150").get_by_role("button", name="Propose").click()
    local.locator("#inspector").get_by_role("button", name="Confirm").click()
    go(central, "TSR")
    expect(central.locator("#tsr-rows")).to_contain_text(re.compile("in force.*PL-DER"))

    go(central, "Control")
    rows[0].get_by_role("button").first.click()
    central.get_by_role("button", name="Confirm (ME)").click()
    expect(central.locator("#told")).to_contain_text("Yours is now the master desk.")
    expect(local.locator("#told")).not_to_contain_text("Yours")
    expect(say(local, "DAI DER E1")).to_contain_text("✕")


@nas("2.2.2", annex=4)
def test_two_operators_exchange_a_zone(server, fast, open_desk):
    first, second = (open_desk(server, fast.id, server.new_user("operator")) for _ in range(2))
    for page, desk in ((first, "CTC1"), (second, "CTC2")):
        page.select_option("#desk", desk)
        go(page, "Control")
    first.locator("#zone-rows tr").first.get_by_role("button").click()
    zone = second.locator("#zone-rows tr").first
    expect(zone).to_contain_text("CTC1 · on offer")
    zone.get_by_role("button").click()
    expect(first.locator("#zone-rows tr").first).to_contain_text("CTC2")
    expect(say(first, "I MAD S1/1 VAL1")).to_contain_text("✕")
    expect(say(second, "I MAD S1/1 VAL1")).to_contain_text("accepted")


@nas("2.6.1", "2.6.2", "2.6.3", "2.8.1", "2.8.2", "2.8.3", annex=4)
def test_a_restriction_is_previewed_in_the_middle_of_the_panel_before_it_is_confirmed(server, fast, open_desk):
    page = open_desk(server, fast.id, server.new_user("operator"))
    form = fill_in(page, "100,500", "102,000")
    form.locator("[name=track]").select_option("2")
    speeds = form.locator("[name=speed] option").evaluate_all("all => all.map(each => Number(each.value))")
    assert speeds == list(range(295, -1, -5))
    assert all(page.locator(f"#tsr-{kind} option").count() > 2 for kind in ("causes", "responsibles"))
    form.locator("[name=speed]").select_option("160")
    form.get_by_role("button", name="Propose").click()
    inspector = page.locator("#inspector")
    expect(inspector).to_contain_text(re.compile("Trains near.*Level 2: RBCsRBC1 100.500 – 102.000.*Level 1"))
    page.wait_for_function(
        """() => {
          const [a, b] = [".tsrs .tsr-band", "#panel"].map(e => document.querySelector(e).getBoundingClientRect());
          return Math.abs(a.left + a.right - b.left - b.right) < 60;
        }"""
    )
    assert (fast.get("/tsrs/1")["state"], serious(page)) == ("proposed", [])
    inspector.get_by_role("button", name="Confirm").click()
    expect(page.locator('#panel [data-state="active"] .tsr-band')).to_have_css("stroke", "rgb(255, 56, 56)")
    expect(page.locator("#overview")).to_contain_text("160")
    profile = page.locator("#panel .profile").first
    expect(profile).to_be_visible()
    page.get_by_role("button", name="Profile").click()
    expect(profile).to_be_hidden()

    go(page, "TSR")
    row = page.locator("#tsr-rows tr")
    row.get_by_role("button", name="Remove").click()
    expect(row).to_have_class("trouble")
    row.get_by_role("button", name="Keep in force").click()
    expect(row).not_to_have_class("trouble")
    assert [step["state"] for step in fast.get("/tsrs/1")["history"]] == ["proposed", "active", "removing", "active"]


@nas("2.6.2", annex=4)
def test_where_a_pk_is_repeated_the_operator_must_choose_the_track(server, fast, open_desk):
    page = open_desk(server, fast.id, server.new_user("operator"))
    track = fill_in(page, "305,000", "305,400").locator("[name=track]")
    expect(track).to_have_value("")
    expect(track.locator("option", has_text=re.compile("^1 · "))).to_have_text(
        ["1 · direct line", "1 · Zaragoza-Delicias"]
    )
    track.select_option(label="1 · Zaragoza-Delicias")
    chosen = track.input_value()
    page.get_by_role("button", name="Propose").click()
    expect(page.locator("#reply")).to_contain_text("✓")
    assert fast.get("/tsrs/1")["track"] == chosen != "1"


def test_a_drag_along_a_track_fills_in_the_form(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("operator"))
    box = element(page, "DER:3").bounding_box()
    page.get_by_role("button", name="Draw TSR").click()
    page.mouse.move(box["x"] + box["width"] * 0.7, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.3, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    form = page.locator("#tsr-form")
    expect(form.locator("[name=speed]")).to_be_focused()
    track = next(
        each for each in room.get("/line")["tracks"] if each["id"] == form.locator("[name=track]").input_value()
    )
    start, end = (float(form.locator(f"[name={name}]").input_value()) for name in ("pk_start", "pk_end"))
    assert (track["name"], track["pk_start"] < start < end < track["pk_end"]) == ("3", True)


@nas("2.6.4", annex=4)
def test_a_list_is_checked_imported_authorised_and_printed(server, room, open_desk, tmp_path):
    page, listed = open_desk(server, room.id, server.new_user("operator")), tmp_path / "ltv.csv"
    go(page, "TSR")
    rows = "Vía;PK inicio;PK fin;Velocidad;Causa;Responsable\nI;45,0;45,8;30;Túnel;Vía\nII;46,0;46,2;{};Obras;Vía\n"
    listed.write_text(rows.format("rápido"), "cp1252")
    page.set_input_files("[type=file]", listed)
    expect(page.locator("#import-rows")).to_contain_text(re.compile("3VelocidadError.*rápido"))
    listed.write_text(rows.format(40), "cp1252")
    page.set_input_files("[type=file]", listed)
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("#tsr-rows tr", has_text="to be confirmed")).to_have_count(2)
    assert serious(page) == []
    page.get_by_role("button", name="Authorise").click()
    expect(page.locator("#tsr-rows summary")).to_have_text(["in force"] * 2)
    page.locator("#tsr-filters [name=track]").select_option("1")
    expect(page.locator("#tsr-rows tr")).to_have_count(1)
    with page.expect_popup() as printed:
        go(page, "Print")
    expect(printed.value.locator("tbody tr")).to_have_text([re.compile("Túnel")])


@nas("2.1.1", "2.7", "2.8.3", "2.8.4", annex=4)
def test_an_alarm_sounds_opens_its_page_and_is_acknowledged_by_a_click_on_its_element(server, room, open_desk):
    page = open_desk(server, room.id, server.new_user("operator"))
    say(page, "I DER E1 S1")
    expect(element(page, "DER:1")).to_have_attribute("data-state", "locked")
    expect(page.locator("body")).to_have_css("background-color", "rgb(33, 36, 40)")
    page.evaluate(HIDDEN_AND_LISTENING)
    room.post("/faults", kind="lamp-red", element="DER:S1/3")
    page.wait_for_function("() => heard.tones > 0 && heard.notes.length > 0")
    assert page.evaluate("heard.notes") == ["The red lamp of S1/3 is out"]
    expect(page.locator("#alarm-rows")).to_be_visible()
    assert serious(page) == []
    page.reload()
    go(page, "Panel")
    signal = element(page, "DER:S1/3")
    expect(signal).to_have_css("cursor", "pointer")
    signal.click()
    room.command("I DER E2 S2")
    expect(element(page, "DER:E2")).to_have_attribute("data-aspect", "caution")
    page.get_by_role("menuitem", name="Acknowledge: The red lamp").click()
    expect(page.locator("#alarm-cards li")).to_have_attribute("data-state", "acknowledged")
    go(page, "Alarms")
    page.get_by_role("button", name="Shelve for 30 min").click()
    expect(page.locator("#alarm-history")).to_contain_text(re.compile("Shelved.*Acknowledged.*Alarm: "))


@nas("2.9.1.3", "2.9.1.4", "3.10.1.10", "3.10.1.11")
@nas("2.1", "2.1.1", "2.1.2", annex=4)
def test_the_synoptics_show_three_states_and_the_maintainer_sees_what_failures_cost(server, fast, open_desk):
    page = open_desk(server, fast.id, server.new_user("maintainer"))
    go(page, "Equipment")
    leu, link = (page.locator(f'[data-equipment="{name}"]') for name in ("leu GUA:E1", "rbc-link CAL"))
    expect(leu).to_have_attribute("data-status", "working")
    fast.post("/clock", advance=540)
    for kind, name in (("leu-failed", "GUA:E1"), ("rbc-link", "CAL")):
        fast.post("/faults", kind=kind, element=name, seconds=60)
    for item in (leu, link):
        expect(item).to_have_attribute("data-status", "failed")
    expect(leu).to_have_attribute("title", re.compile(r"Failed · PK .* · up direction"))
    expect(page.locator('.balises[data-status="unavailable"]')).to_have_count(2)
    assert serious(page) == []
    fast.post("/clock", advance=60)
    go(page, "Maintenance")
    expect(page.locator("#figure-rows tr", has_text="Guadalajara")).to_contain_text("9 min 0 s1 min 0 s90.00%")


@nas("2.2.1", annex=4)
def test_an_administrator_adds_a_system_issues_its_token_and_ends_an_operators_session(server, room, open_desk):
    name = server.new_user("operator")
    page, operator = open_desk(server, room.id, "admin"), open_desk(server, room.id, name)
    page.click("#user")
    form = page.locator("#user-form")
    form.get_by_label("Username").fill(f"works-{room.id}")
    form.get_by_label("Password").fill(PASSWORD)
    form.locator("[name=access]").select_option("tsr")
    form.locator("[name=save]").click()
    page.locator("#token-form [name=username]").select_option(f"works-{room.id}")
    page.get_by_label("What for").fill("planning")
    page.locator("#token-form button").click()
    expect(page.locator("#new-token")).to_be_visible()
    system = server.client(page.inner_text("#new-token code"), f"/rooms/{room.id}")
    system.post("/tsrs", json=TSR).raise_for_status()
    expect(operator.locator("#alarm-cards")).to_contain_text("is waiting to be confirmed")
    page.locator("#token-rows tr", has_text=f"works-{room.id}").get_by_role("button").click()
    expect(page.locator("#audit-rows tr").first).to_contain_text("Token revoked")
    assert system.get("/tsrs").status_code == 401
    page.locator("#user-rows tr", has_text=name).get_by_role("button", name="End sessions").click()
    expect(operator.get_by_role("dialog")).to_be_visible()
