def story(loop, start):
    return [
        (event.type, (event.time - start) // 1000)
        for event in loop.events()
        if event.type.startswith(("power", "generator", "interlocking"))
    ]


def test_the_generator_takes_the_load_within_10_s_and_hands_it_back_unnoticed(loop):
    loop.command("I AAA E1 EAST")
    start = loop.now
    loop.fault("mains-failure", "AAA", seconds=600)
    loop.advance(1000)
    assert story(loop, start) == [
        ("generator-starting", 0),
        ("power-battery", 0),
        ("generator-running", 5),
        ("power-generator", 8),
        ("power-mains", 720),
        ("generator-stopped", 900),
    ]
    assert loop.aspect("AAA:E1") == "clear"


def test_after_three_tries_the_battery_runs_out_and_the_interlocking_dies_and_comes_back_safe(loop):
    loop.command("I AAA E1 EAST", "BS AAA E2")
    start = loop.now
    loop.fault("generator-failure", "AAA")
    mains = loop.fault("mains-failure", "AAA")
    loop.advance(1800)
    assert story(loop, start)[2:] == [("generator-failed", 11), ("power-none", 1800), ("interlocking-dead", 1800)]
    assert (loop.aspect("AAA:E1"), loop.refusal("MA AAA 11")) == ("dark", ["interlocking-dead"])
    loop.repair(mains)
    loop.advance(20)
    assert (loop.aspect("AAA:E1"), loop.refusal("MA AAA 11")) == ("stop", ["points-locked"])
    loop.advance(90)
    loop.command("I AAA E1 S1/2")
    assert "barred-origin" in loop.refusal("I AAA E2 S2/1")


def test_a_route_stays_locked_under_a_train_that_entered_it_while_the_interlocking_was_dead(loop):
    loop.restrict("1", 2.65, 2.66, 0)
    loop.command("I AAA E1 S1/1")
    loop.profile(loop.add_train("east"), 2.38)
    loop.fault("battery-failure", "AAA")
    loop.fault("mains-failure", "AAA")
    loop.advance(600)
    assert (loop.route("AAA:E1-S1/1"), loop.locked("AAA:1")) == ("in-use", True)


def test_a_neighbours_signals_do_not_lead_into_a_dead_interlocking_and_traffic_recovers(live):
    live.advance(500)
    for kind in ("battery-failure", "generator-failure", "mains-failure"):
        live.fault(kind, "DER", seconds=900)
    assert "interlocking-dead" in live.why("JCP:A4/2") + live.why("DER:A1/1")
    before = set(live.state()["trains"])
    live.advance(2 * 3600)
    assert before.isdisjoint(live.state()["trains"])
