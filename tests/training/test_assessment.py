import pytest

from senalero.kernel.reasons import Reason, Refusal
from senalero.training.course import Course
from senalero.world.orders import StepLesson, TypeCommand
from tests.training.playing import attempt, findings, marked, read

SETTING = """
title: Trial
briefing: Go on.
line: san-martin
minutes: 25
timetable:
  services:
    up:
      train: local
      number: 3001
      calls:
        - { at: JCP, track: 1, departs: "06:58" }
        - { at: DER, track: 1, departs: "07:06" }
        - { at: PIL, track: 1, arrives: "07:14" }
start: { at: "07:00" }
"""
BARS = f"""{SETTING}
events:
  - {{ id: failure, wait: 30, do: {{ fault: {{ kind: section-occupied, element: "DER:3" }} }} }}
objectives:
  - {{ id: bar, text: Bar it, when: {{ command: BV DER 3 }}, after: failure, within: 60, hints: [One, Two] }}
  - {{ id: call, text: Call, when: {{ message: call-maintenance }}, follows: bar, weight: 3, hints: Three }}
forbidden:
  - {{ text: No night lights, when: {{ command: LN * }}, penalty: 7, after: failure, before: bar }}
"""
RUN = f"""{SETTING}
objectives:
  - {{ id: through, text: Through, when: {{ train: 3001, reaches: PIL }} }}
"""
CALL = '{ message: { kind: call-maintenance, element: "DER:3" } }'
ALL = f"[{{ acknowledge: all }}, {{ command: bv der 3 }}, {CALL}]"


@pytest.mark.parametrize(
    ("steps", "score", "found"),
    [
        (f"- {{ wait: 90, do: {ALL} }}", 100, []),
        (f"[{{ wait: 40, do: {{ acknowledge: all }} }}, {{ wait: 51, do: {ALL} }}]", 88,
         [("procedure", "Late: Bar it")]),
        (f"[{{ wait: 40, do: {CALL} }}, {{ do: [{{ acknowledge: all }}, {{ command: BIV DER 3 }}] }}]", 62,
         [("procedure", "Out of order: Call")]),
        (f"[{{ wait: 40, do: [{{ command: BV DER 3 }}] }}, {{ wait: 51, do: [{{ acknowledge: all }}, {CALL}] }}]", 97,
         [("reaction", "Alarm left unacknowledged for 61 s: 3 is occupied, with no train described there")]),
        (f"[{{ wait: 40, do: {{ command: LN DER }} }}, {{ do: {ALL} }}]", 93, [("procedure", "No night lights")]),
        (f"[{{ wait: 20, do: {{ command: LN DER }} }}, {{ wait: 20, do: {ALL} }},"
         " { wait: 1, do: { command: LN PIL } }]",
         100, []),
    ],
    ids=["on the deadline", "late", "out of order", "slow alarm", "forbidden", "outside its window"],
)  # fmt: skip
def test_each_slip_costs_its_share(steps, score, found):
    debrief = attempt(BARS, steps)
    assert (debrief.score, findings(debrief), debrief.passed) == (score, found, score >= 70)


def test_a_missed_essential_fails_whatever_the_score():
    debrief = attempt(
        BARS.replace("within: 60", "essential: true").replace("follows: bar, weight: 3", "weight: 9"),
        f"- {{ wait: 40, do: [{{ acknowledge: all }}, {CALL}] }}",
    )
    assert (debrief.score, debrief.passed, debrief.ended - debrief.began) == (90, False, 1500)


def test_a_signal_put_back_before_a_moving_train_is_an_adverse_change():
    steps = """
- { when: { reaches: "DER:CVA1/1" }, do: { command: CS DER E1 } }
- { do: { command: I DER E1 S1 } }
"""
    debrief = attempt(RUN, steps)
    assert (debrief.score, findings(debrief)) == (95, [("aspect", "Signal E1 was put back in front of a moving train")])


def test_one_put_back_before_a_standing_train_is_not():
    steps = "[{ when: { reaches: DER }, do: { command: CS DER S1 } }, { do: { command: I DER S1 PIL1 } }]"
    assert attempt(RUN, steps).findings == []


def test_one_put_back_too_late_to_stop_is_a_safety_error():
    debrief = attempt(RUN, """- { when: { reaches: "DER:CVA1/1" }, wait: 36, do: { command: CS DER E'1 } }""")
    assert (debrief.score, debrief.passed) == (0, False)
    assert [text for kind, text in findings(debrief) if kind == "safety"] == [
        "Incident: signal passed at danger at E'1 (after a command)"
    ]


@pytest.mark.parametrize(("held_s", "score"), [(500, 100), (850, 95)])
def test_delay_beyond_the_models_costs_a_point_a_minute_after_three(held_s, score):
    debrief = attempt(
        RUN, f"[{{ do: {{ command: RET DER 3001 }} }}, {{ wait: {held_s}, do: {{ command: LIB DER 3001 }} }}]"
    )
    assert debrief.delay_s - debrief.model_delay_s == pytest.approx(10 + held_s - 360, abs=15)
    assert (debrief.score, [each.kind for each in debrief.findings]) == (score, ["delay"] * (score < 100))


def test_the_script_does_not_meet_a_trainees_objective():
    scripted = BARS.replace("events:", "events:\n  - { wait: 40, do: { command: BV DER 3 } }")
    assert [each.outcome for each in marked(scripted, Course(read(scripted)).play([])).objectives] == ["missed"] * 2


def test_a_state_of_trains_is_that_of_the_named_train_at_that_moment():
    text = RUN.replace("{ train: 3001, reaches: PIL }", '{ state: trains, train: 90001, where: { speed: ">= 0" } }')
    assert Course(read(text)).play([]).record.outcomes == {"through": "missed"}
    assert Course(read(text.replace("90001", "3001"))).play([]).record.outcomes == {"through": "met"}


def test_a_solution_that_waits_for_ever_says_so():
    course = Course(read(BARS + "solution: [{ when: { call: work-done }, do: { command: BV DER 3 } }]"))
    assert course.play(course.exercise.solution).troubles == [Reason("step-never-due", step=1)]


def test_hints_come_one_at_a_time_and_only_for_what_is_open():
    railway = Course(read(BARS), hints=True).open()
    railway.apply(StepLesson("hint"), "trainee")
    with pytest.raises(Refusal, match="no-hint"):
        railway.apply(StepLesson("hint"), "trainee")
    railway.clock.run_until(railway.clock.now + 30_000)
    railway.apply(StepLesson("hint"), "trainee")
    railway.apply(TypeCommand("BV DER 3"), "trainee")
    with pytest.raises(Refusal, match="no-hint"):
        railway.apply(StepLesson("hint"), "trainee")
    assert [hint["en"] for hint in railway.tutor.published(truth=False)["hints"]] == ["Three", "One"]


def test_nothing_counts_after_the_end():
    railway = Course(read(BARS)).open()
    railway.clock.run_until(railway.clock.now + 40_000)
    railway.apply(StepLesson("finish"), "trainee")
    railway.apply(TypeCommand("BV DER 3"), "trainee")
    assert (railway.tutor.record.outcomes, railway.tutor.record.acts) == ({"bar": "missed", "call": "missed"}, [])


def test_what_waits_for_a_missed_objective_is_missed_with_it_and_the_exercise_ends():
    text = f"""{SETTING}
events: [{{ id: pause, after: bar, wait: 5, do: [] }}]
objectives:
  - {{ id: bar, text: Bar, when: {{ command: BV DER 3 }}, until: {{ command: BV DER 2 }} }}
  - {{ id: next, text: Next, when: {{ command: BV DER 1 }}, after: bar }}
  - {{ id: last, text: Last, when: {{ command: BV DER 1 }}, after: pause }}
"""
    debrief = attempt(text, "- { wait: 20, do: { command: BV DER 2 } }")
    assert ([each.outcome for each in debrief.objectives], debrief.ended - debrief.began) == (["missed"] * 3, 30)
