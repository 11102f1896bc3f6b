"""Measured on the rendered page, apart from the code that places the labels."""

import pytest
from playwright.sync_api import expect

COLLISIONS = """() => {
  const shown = (all) => [...all].filter((each) => getComputedStyle(each).visibility === "visible");
  const labels = shown(document.querySelectorAll("#panel .label, #overview text")).filter((each) => each.textContent);
  const solids = document.querySelectorAll(
    ".platform, .signals circle, #zoom button, .buffer, .portal, #overview .station rect");
  const rails = [...document.querySelectorAll("#panel :is(.rails, .road), #overview .line")];
  const box = (element) => element.getBoundingClientRect();
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const found = [];
  for (const [index, label] of labels.entries()) {
    for (const other of [...labels.slice(index + 1), ...solids]) {
      if (meet(box(label), box(other))) found.push([label.textContent, other.textContent || other.outerHTML]);
    }
  }
  const boxes = labels.map(box);
  for (const rail of rails) {
    for (let along = 0; along < rail.getTotalLength(); along += 2) {
      const { x, y } = rail.getPointAtLength(along).matrixTransform(rail.getScreenCTM());
      const hit = boxes.findIndex((b) => meet(b, { left: x - 2, right: x + 2, top: y - 2, bottom: y + 2 }));
      if (hit >= 0) found.push([labels[hit].textContent, rail.parentElement.dataset.id ?? "a line"]);
    }
  }
  return found;
}"""
SETTLED = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def names_shown(page):
    page.evaluate(SETTLED)
    return page.locator("#panel .label:not(.unplaced)").count()


@pytest.mark.parametrize("size", [(1920, 1080), (1366, 768)])
def test_no_label_touches_another_or_a_track_and_a_station_shows_all_its_names(server, open_desk, size):
    room = server.new_room(empty=False)
    room.restrict(track="1", pk_start=48.3, pk_end=48.9)
    room.restrict(track="2", pk_start=55.0, pk_end=55.9)
    page = open_desk(server, room.id, "admin", size, locale="es-AR")
    for station in ("JCP", "DER", "PIL"):
        page.click(f"[data-station={station}] text")
        page.evaluate(SETTLED)
        assert page.evaluate(COLLISIONS) == []
        assert page.locator(f'#panel .unplaced:is([data-for^="{station}:"], .tsr-sign)').all_text_contents() == []
    page.click("#zoom-all")
    counts = []
    for _ in range(8):
        counts.append(names_shown(page))
        assert page.evaluate(COLLISIONS) == []
        page.click("#zoom-in")
    assert counts[0] < counts[4] < counts[7]


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(server, room, open_desk):
    page = open_desk(server, room.id, "admin")

    def x_of(name):
        page.evaluate(SETTLED)
        box = page.locator(f'[data-id="{name}"] .reach').bounding_box()
        return box["x"] + box["width"] / 2

    pivot, gap = x_of("DER:7a"), x_of("DER:10b") - x_of("DER:7a")
    page.mouse.move(pivot, 220)
    page.mouse.wheel(0, -200)
    page.wait_for_function("() => document.querySelector('#panel').dataset.zoom > 1.5")
    assert x_of("DER:7a") == pytest.approx(pivot, abs=2)
    assert x_of("DER:10b") - pivot > 1.2 * gap
    page.mouse.down()
    page.mouse.move(pivot + 150, 220, steps=3)
    page.mouse.up()
    assert x_of("DER:7a") == pytest.approx(pivot + 150, abs=2)


def test_on_a_small_screen_calatayud_fills_the_panel_whole_and_no_train_is_cut_short(server, open_desk):
    room = server.new_room(empty=False, line="madrid-zaragoza")
    page = open_desk(server, room.id, "admin", (1366, 768), locale="es-ES")
    page.evaluate(SETTLED)
    panel = page.locator("#panel").bounding_box()
    for signal in ("E1", "E2"):
        expect(page.locator(f'[data-for="CAL:{signal}"]')).to_be_visible()
        name = page.locator(f'[data-for="CAL:{signal}"]').bounding_box()
        assert 0 < name["x"] < panel["width"] - name["width"]
    assert page.locator('[data-id="CAL:3"] .reach').bounding_box()["y"] > panel["y"] + 0.7 * panel["height"]
    expect(page.locator("#train-rows tr").nth(2)).to_be_in_viewport(ratio=1)
    assert page.locator("#trains").evaluate("table => table.scrollWidth - table.clientWidth") == 0
    page.close()
    server.client(room.token).delete(f"/rooms/{room.id}").raise_for_status()
