"""A trainee alone at the desk, who must notice calls and answer them with what the browser offers."""

from playwright.sync_api import expect

from tests.browser.test_class import acknowledge, command, room_of, send, until

COUNT_TONES = """() => {
  const start = OscillatorNode.prototype.start;
  window.tones = [];
  OscillatorNode.prototype.start = function (at) { tones.push(this.frequency.value); start.call(this, at); };
}"""


def practise(open_desk, server, name, label, **options):
    page = open_desk(server, "/school", server.new_user("trainee"), size=(1366, 768), **options)
    card = page.locator(f'[data-exercise="{name}"]')
    facts = card.locator("small").inner_text()
    card.get_by_role("button", name=label).click()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    (room := room_of(page, server)).post("/clock", paused=True)
    return page, room, facts


def test_a_track_defect_is_heard_on_another_page_and_answered_from_its_call_in_spanish(server, open_desk):
    page, room, facts = practise(open_desk, server, "incoherent-tsr", "Practicar", locale="es-ES")
    assert facts == "Nivel 4 · Buenavista – Cuautitlán · 20 min"
    page.locator('#tabs [href="#log"]').click()
    page.evaluate(COUNT_TONES)
    until(room, lambda state: state["calls"])
    panel = page.locator('#tabs [href="#panel"]')
    expect(panel).to_have_attribute("data-count", "☎1")
    assert 1180 in page.evaluate("tones")
    panel.click()
    until(room, lambda state: state["alarms"])
    expect(page.locator("#alarm-cards .card")).to_be_in_viewport(ratio=1)
    page.locator("#calls").get_by_role("button", name="Proponer LTV").click()
    form = page.locator("#tsr-form")
    for name, value in {"track": "1", "pk_start": "8,900", "pk_end": "9,300", "speed": "40"}.items():
        expect(form.locator(f"[name={name}]")).to_have_value(value)
    panel.click()
    until(room, lambda state: state["trains"])
    page.locator("#calls button").nth(1).click()
    page.locator("#message [name=train]").select_option("1001")
    expect(page.locator("#message blockquote")).to_contain_text("8,900")
    send(page, pk_end="9+300")
    (sent,) = room.get("/events", type="message-sent")["events"]
    assert (sent["kind"], sent["pk_start"], sent["pk_end"], sent["speed"]) == ("speed-notice", 8.9, 9.3, 40)
    balise = room.get("/line")["balises"][0]["id"]
    typed = balise.replace(":", " ")
    expect(page.locator(f'#elements [value="{typed}"]')).to_have_count(1)
    send(page, "call-maintenance", element=balise.lower())
    send(page, "call-maintenance", element="bue for2")
    assert room.get("/events", type="message-sent")["events"][-1]["element"] == "BUE:FOR2"
    page.locator("#calls button").last.click()
    expect(panel).not_to_have_attribute("data-count", "☎1")


def test_emergency_local_control_is_passed_from_one_browser_even_after_a_reload(server, open_desk):
    page, room, _ = practise(open_desk, server, "local-control", "Practise")
    until(room, lambda state: state["faults"])
    acknowledge(page)
    send(page, "call-maintenance", element="DER")
    page.locator("#desk").select_option("PL-DER")
    page.reload()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    expect(page.locator("#desk")).to_have_value("PL-DER")
    for text in ("TML DER", "I DER E'1 PIL1"):
        command(page, text)
        expect(page.locator("#reply")).to_contain_text(text)
    until(room, lambda state: not state["faults"])
    command(page, "OMC DER")
    expect(page.locator("#reply")).to_contain_text("OMC DER")
    page.locator("#desk").select_option("")
    command(page, "C DER")
    until(room, lambda state: state["lesson"]["exercise"]["over"])
    page.get_by_role("link", name="Debrief of").click()
    expect(page.locator(".heading")).to_contain_text("Passed")
