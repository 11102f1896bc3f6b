"""A whole class, as its trainer and two trainees see it."""

import re

from playwright.sync_api import expect

from tests.browser.test_desk import element
from tests.browser.test_level_2 import serious
from tests.server import PASSWORD, Room
from tests.web.test_school import EXERCISE


def join(open_desk, server, link, name, **options):
    page = open_desk(server, link, **options)
    page.locator("#join-form [name=username]").fill(name)
    page.locator("#join-form [name=password]").fill(PASSWORD)
    assert serious(page) == []
    page.locator("#join-form button").click()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    return page


def room_of(page, server):
    return Room(server, re.search(r"room=([\w-]+)", page.url)[1], server.token())


def command(page, text):
    page.locator("#command").fill(text)
    page.locator("#command").press("Enter")
    expect(page.locator("#reply")).to_contain_text("✓")


def send(page, kind=None, **fields):
    if kind:
        page.locator("#new-message").click()
        page.locator("#message [name=kind]").select_option(kind)
    for name, value in fields.items():
        page.locator(f"#message [name={name}]").fill(value)
    page.locator("#message .primary").click()
    expect(page.locator("#message")).to_be_hidden()


def acknowledge(page):
    page.locator("#alarm-cards").get_by_role("button", name=re.compile("Acknowledge")).first.click()


def upload(page, text):
    page.locator("#exercise-form input").set_input_files(
        {"name": "Mine.yaml", "mimeType": "text/plain", "buffer": text.encode()}
    )
    page.locator("#exercise-form button").click()


def until(room, condition):
    for _ in range(120):
        if condition(room.get("/state")):
            return
        room.post("/clock", advance=10)
    raise AssertionError("it never happened")


def test_a_whole_class(own_server, open_desk):
    server = own_server()
    trainer = open_desk(server, "/school", server.new_user("trainer"))
    trainer.on("dialog", lambda dialog: dialog.accept())
    upload(trainer, EXERCISE.replace("DER:2", "DER:22"))
    expect(trainer.locator("#exercise-report")).to_contain_text("Write DER:2")
    upload(trainer, EXERCISE)
    expect(trainer.locator("#exercise-report")).to_contain_text("Ready for a class")
    trainer.locator('[data-exercise="points-no-detection"]').get_by_role("button", name="Run a class").click()
    trainer.get_by_role("button", name="Open the class").click()
    link = f"/join/{trainer.locator('#class-code').inner_text()}"
    careful, hasty = (join(open_desk, server, link, name) for name in ("careful", "hasty"))
    expect(hasty.locator("#lesson")).to_contain_text("Paused")
    expect(hasty.locator("#show-console")).to_be_hidden()
    expect(trainer.locator("#progress-rows tr")).to_have_count(2)
    trainer.get_by_role("button", name="Start").click()
    expect(hasty.locator("#lesson")).not_to_contain_text("Paused")
    trainer.get_by_role("button", name="Pause everyone").click()
    expect(trainer.locator("#class-heading")).to_contain_text("Paused")
    class_page = trainer.url

    for page in (careful, hasty):
        until(room_of(page, server), lambda state: state["faults"])
        acknowledge(page)
        send(page, "call-maintenance", element="der 10b")
    command(careful, "BA DER 10b")
    for page in (careful, hasty):
        until(room_of(page, server), lambda state: any("train" in each for each in state["calls"].values()))
        page.locator("#calls").get_by_role("button", name="Authority to pass").click()
        expect(page.locator("#message blockquote")).to_contain_text("Train 3001: you are authorised to pass signal S1")
        send(page)
    expect(trainer.locator("#progress-rows tr td:nth-child(4)")).to_have_text(["0", "1"])
    assert serious(trainer) == []
    room_of(careful, server).post("/clock", advance=1200)
    careful.get_by_role("link", name="Debrief of careful").click()
    expect(careful.locator(".heading")).to_contain_text("Passed")
    expect(careful.locator("#findings")).not_to_contain_text("Safety")

    trainer.locator("#progress-rows tr", has_text="hasty").get_by_role("link", name="Console").click()
    beside = trainer.frame_locator("#beside iframe")
    expect(beside.locator("body")).to_have_attribute("data-link", "live")
    element(trainer, "DER:2").dispatch_event("contextmenu")
    trainer.get_by_role("menuitem", name=re.compile("^Inject")).first.click()
    trainer.get_by_role("menuitem").first.click()
    expect(trainer.locator("#reply")).to_contain_text("✓")
    expect(trainer.locator(".marks .fault")).to_have_count(2)
    expect(beside.locator(".marks .unknown")).to_be_in_viewport()
    expect(beside.locator(".marks .fault")).to_have_count(0)
    trainer.locator("#bookmark-form input").fill("<b>No bar</b>")
    trainer.locator("#bookmark-form input").press("Enter")
    expect(trainer.locator("#bookmarks")).to_contain_text("<b>No bar</b>")
    assert serious(trainer) == []
    first = room_of(hasty, server)
    assert len(first.get("/state")["faults"]) == 2
    trainer.locator("#bookmarks li", has_text="Unsafe act").get_by_role("button").click()
    expect(hasty).not_to_have_url(re.compile(first.id))
    expect(hasty.locator("#calls")).to_contain_text("standing at signal S1")
    expect(hasty.locator("body")).to_have_attribute("data-link", "live")
    assert room_of(trainer, server).id == room_of(hasty, server).id
    command(hasty, "BA DER 10b")
    hasty.locator("#calls").get_by_role("button", name="Authority to pass").click()
    send(hasty)
    room_of(hasty, server).post("/clock", advance=1200)

    trainer.goto(class_page)
    expect(trainer.locator("#progress-rows tr")).to_have_count(3)
    server.stop()
    expect(trainer.locator("#reply")).to_be_visible()
    server.start()
    expect(trainer.locator("#reply")).to_be_hidden()
    results = trainer.locator("#progress-rows tr td:nth-child(6)")
    expect(results).to_have_text([re.compile("^Passed"), "Failed · 0", re.compile("^Passed")])
    hasty.goto("/school#results")
    expect(hasty.locator("#progress-chart circle")).to_have_count(2)
    hasty.locator("#result-rows tr", has_text="Failed").get_by_role("link", name="Debrief").click()
    error = hasty.locator("#findings tr", has_text="Safety")
    expect(error).to_contain_text("neither barred")
    expect(hasty.locator(".pair section").nth(1)).to_contain_text("BA DER 10b")
    expect(hasty.locator("#page-debrief")).to_contain_text("<b>No bar</b>")
    assert serious(hasty) == []
    assert hasty.pdf().startswith(b"%PDF")
    moment = error.get_by_role("link").inner_text()
    error.get_by_role("link").click()
    expect(hasty.locator("body")).to_have_attribute("data-link", "replay")
    expect(hasty.locator("#clock")).to_have_text(moment)
    assert "Traceback" not in server.errors()


def test_a_trainee_practises_alone_in_spanish(server, open_desk):
    page = open_desk(server, "/", server.new_user("trainee"), size=(1366, 768), locale="es-ES")
    page.on("dialog", lambda dialog: dialog.accept())
    expect(page.locator("#exercise-cards li").first).to_be_visible()
    assert serious(page) == []
    page.locator('[data-exercise="first-route"]').get_by_role("button", name="Practicar").click()
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    page.get_by_role("button", name="Pista").click()
    expect(page.locator("#lesson .hint")).to_have_count(1)
    page.get_by_role("button", name="Terminar").click()
    page.get_by_role("link", name=re.compile("Informe de")).click()
    expect(page.locator(".heading")).to_contain_text("No apto")
