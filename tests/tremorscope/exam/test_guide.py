import pytest

from acquire.events import Adjust, Marker, Notice, Opened
from acquire.recordings.conditions import ADDED, conditions_of
from acquire.recordings.player import Player
from drivers.arrays import from_arrays
from drivers.simulate.catalogue import open_simulation
from drivers.simulate.simulation import Task
from realtime.results import Result, SensorResult
from tests.support import stream
from tests.tremorscope.exam.stand_in import StandInSession
from tremorscope import TremorscopeError
from tremorscope.config.protocol import Protocol, Step
from tremorscope.exam.guide import Guide
from tremorscope.exam.phase import Phase

REST = Step(name="rest", instruction="Relax.", duration_s=10, posture="rest")
POSTURE = Step(name="posture", instruction="Hold.", duration_s=20)


@pytest.fixture
def session():
    return StandInSession(now_s=100.0)


def guide_at(phase, session, steps=(REST, POSTURE)):
    """A guide that has just entered the phase, by the shortest way. The countdown lasts 3 s."""
    guide = Guide(Protocol(countdown_s=3, condition=list(steps)), session, automatic=False)
    session.deliver()
    while guide.phase is not phase:
        if guide.phase is Phase.COUNTDOWN:
            session.deliver(3)
        elif guide.phase is Phase.RUNNING:
            session.deliver(guide.step.duration_s)
        else:
            guide.start()
    return guide


def run_condition(guide, session):
    guide.start()
    session.deliver(3)
    session.deliver(guide.step.duration_s)


def state(guide):
    return guide.phase, guide.step.name


def test_an_automatic_guide_keeps_its_timetable_from_the_first_samples_and_stops_the_session(session):
    guide = Guide(Protocol(countdown_s=3, condition=[REST, POSTURE]), session, automatic=True)
    changes = []
    guide.on_change = lambda: changes.append((session.now_s, guide.phase))
    session.deliver(50)
    while not session.is_stopped and session.now_s < 300:
        session.deliver(0.25)
    assert changes == [
        (155, Phase.READY),
        (157, Phase.COUNTDOWN),
        (160, Phase.RUNNING),
        (170, Phase.READY),
        (172, Phase.COUNTDOWN),
        (175, Phase.RUNNING),
        (195, Phase.DONE),
    ]
    assert session.markers == [(160, "rest"), (170, "end rest"), (175, "posture"), (195, "end posture")]
    assert session.now_s == 197


def test_nothing_starts_before_the_first_samples(session):
    guide = Guide(Protocol(condition=[REST]), session, automatic=True)
    session.send(Notice("no samples yet"))
    guide.start()
    guide.advance()
    assert guide.phase is Phase.CHECK


@pytest.mark.parametrize("phase", [Phase.CHECK, Phase.READY, Phase.DONE])
def test_a_guide_that_is_not_automatic_waits_for_the_examiner(session, phase):
    guide = guide_at(phase, session)
    session.deliver(1000)
    assert guide.phase is phase
    assert not session.is_stopped


@pytest.mark.parametrize(
    ("command", "phase"),
    [
        ("start", Phase.COUNTDOWN),
        ("start", Phase.RUNNING),
        ("start", Phase.DONE),
        ("repeat", Phase.CHECK),
        ("skip", Phase.CHECK),
        ("skip", Phase.DONE),
    ],
)
def test_a_command_that_does_not_apply_changes_nothing(session, command, phase):
    guide = guide_at(phase, session)
    guide.on_change = lambda: pytest.fail("a phase was entered")
    sent_before = list(session.sent)
    getattr(guide, command)()
    assert session.sent == sent_before


def test_a_condition_ends_exactly_on_time_however_late_the_next_chunk_comes(session):
    guide_at(Phase.COUNTDOWN, session)
    session.deliver(3.5)
    session.deliver(12)
    assert session.markers == [(103.5, "rest"), (113.5, "end rest")]


def test_the_time_runs_out_even_if_no_samples_come(session):
    guide = guide_at(Phase.RUNNING, session)
    session.now_s += 10
    guide.advance()
    assert state(guide) == (Phase.READY, "posture")


def test_the_marker_stream_is_opened_once_and_each_condition_empties_the_window(session):
    guide_at(Phase.DONE, session)
    opened = [event for event in session.sent if isinstance(event, Opened)]
    assert [event.stream.name for event in opened] == ["tremorscope-exam"]
    assert session.sent[0] is opened[0]
    assert session.adjustments == [Adjust({}, reset=True)] * 2


@pytest.mark.parametrize(("command", "offered"), [("repeat", "posture"), ("skip", "again")])
@pytest.mark.parametrize(("after_s", "marked"), [(1, []), (3, ["posture", "discard posture"])])
def test_giving_up_discards_the_attempt_if_it_had_begun(session, command, offered, after_s, marked):
    guide = guide_at(Phase.READY, session, [REST, POSTURE, Step(name="again")])
    guide.skip()
    guide.start()
    session.deliver(after_s)
    getattr(guide, command)()
    assert state(guide) == (Phase.READY, offered)
    assert session.marker_texts == marked


def test_a_finished_condition_is_discarded_only_when_its_repeat_ends(session):
    guide = guide_at(Phase.DONE, session, [REST])
    guide.repeat()
    guide.start()
    assert state(guide) == (Phase.COUNTDOWN, "rest")
    session.deliver(3)
    assert session.marker_texts == ["rest", "end rest", "rest"]
    session.deliver(10)
    assert conditions_marked(session) == [("rest", 116)]


def test_of_three_attempts_only_the_last_counts(session):
    guide = guide_at(Phase.DONE, session, [REST])
    guide.repeat()
    guide.start()
    session.deliver(3)
    guide.repeat()
    run_condition(guide, session)
    assert conditions_marked(session) == [("rest", 119)]


def test_going_back_and_skipping_again_keeps_the_finished_condition(session):
    guide = guide_at(Phase.READY, session)
    run_condition(guide, session)
    guide.repeat()
    assert state(guide) == (Phase.READY, "rest")
    guide.skip()
    run_condition(guide, session)
    assert session.marker_texts == ["rest", "end rest", "posture", "end posture"]


def test_there_is_no_going_back_before_the_first_condition_and_skipping_the_last_ends_it_all(session):
    guide = guide_at(Phase.READY, session)
    guide.repeat()
    assert state(guide) == (Phase.READY, "rest")
    guide.skip()
    guide.skip()
    assert state(guide) == (Phase.DONE, "posture")
    assert session.markers == []


def test_the_target_force_is_set_when_its_condition_is_offered(session):
    guide = guide_at(Phase.READY, session, [Step(name="60 N", target_force_n=60)])
    assert session.adjustments == [Adjust({"target_force": 60})]
    guide.start()
    assert len(session.adjustments) == 1


def test_a_simulated_patient_does_the_task_from_the_countdown_on_and_rests_otherwise():
    patient = open_simulation("essential,seed=0", 60)
    recorded = from_arrays({"acc": [0.0, 1.0]}, 100)
    session = StandInSession(sources=[Player(recorded), Player(patient)])
    tapping = Step(name="tap", load_g=500, tapping_hz=3, tapping_side="right", target_force_n=20)
    guide = guide_at(Phase.CHECK, session, [tapping, Step(name="stand", posture="standing")])
    tasks = [patient.task]
    guide.on_change = lambda: tasks.append(patient.task)
    guide.start()
    run_condition(guide, session)
    guide.start()
    asked = Task("posture", 500, 3, "right", 20)
    assert tasks == [Task("rest"), Task("rest"), asked, asked, Task("rest"), Task("standing")]
    assert not hasattr(recorded, "task")


@pytest.mark.parametrize(
    ("qualities", "text"),
    [
        (None, "Waiting for the sensors…"),
        (["ok", "ok"], "All 2 sensors deliver a clean signal. Tap each one, and see that its own trace answers."),
        (["flat", "ok", "clipped"], "Look at s0 (flat), s2 (clipped) before you go on."),
    ],
)
def test_the_signal_check_names_the_faulty_sensors(session, qualities, text):
    result = None
    if qualities:
        sensors = {f"s{n}": SensorResult(kind="acc", unit=None, quality=each) for n, each in enumerate(qualities)}
        result = Result(start_s=0, stop_s=5, sensors=sensors, pairs=(), streams={})
    banner = guide_at(Phase.CHECK, session).banner(result)
    assert (banner.title, banner.text, banner.keys) == ("Signal check", text, "Space: go on")


@pytest.mark.parametrize(
    ("phase", "after_s", "figure", "progress", "keys"),
    [
        (Phase.READY, 1, "10 s", None, "Space: start · Backspace: repeat the last · X: skip"),
        (Phase.COUNTDOWN, 0.75, "in 3", None, "Backspace: again · X: skip"),
        (Phase.COUNTDOWN, 9, "in 0", None, "Backspace: again · X: skip"),
        (Phase.RUNNING, 2.7, "8 s", 0.27, "Backspace: again · X: skip"),
        (Phase.RUNNING, 12, "0 s", 1, "Backspace: again · X: skip"),
    ],
)
def test_the_banner_shows_the_instruction_and_the_time_that_is_left(session, phase, after_s, figure, progress, keys):
    guide = guide_at(phase, session)
    session.now_s += after_s
    banner = guide.banner(None)
    assert (banner.title, banner.text, banner.beat) == ("1 of 2: rest", "Relax.", None)
    assert (banner.figure, banner.progress, banner.keys) == (figure, progress, keys)


def test_the_beat_lights_for_the_first_two_fifths_of_each_period_from_the_countdown_on(session):
    """At 0.8 Hz a period is 1.25 s, so the beats fall at 0, 1.25, 2.5 and 3.75 s, and the condition begins at 3 s."""
    guide = guide_at(Phase.COUNTDOWN, session, [Step(name="tap", tapping_hz=0.8)])
    expected = {0: True, 0.48: True, 0.52: False, 1.2: False, 1.3: True, 3: None, 3.1: False, 3.8: True, 4.3: False}
    for since_countdown_s, is_lit in expected.items():
        session.deliver(100 + since_countdown_s - session.now_s)
        if is_lit is not None:
            assert guide.banner(None).beat is is_lit, since_countdown_s


def test_the_last_banner_tells_what_became_of_the_report(session):
    guide = guide_at(Phase.DONE, session)
    assert guide.banner(None)[:2] == (
        "The examination is over",
        "Until you finish, the recording goes on, and conditions can be added.",
    )
    guide.outcome = "The report is in a.pdf."
    assert guide.banner(None).text == "The report is in a.pdf."


def conditions_marked(session):
    """As a reader of the recording finds them."""
    recording = from_arrays({"acc": [0.0] * 1000}, 1)
    recording.markers = [event for event in session.sent if isinstance(event, Marker)]
    return [(each.name, each.start_s) for each in conditions_of(recording)]


@pytest.mark.parametrize("second_name", ["posture", "rest"])
def test_going_back_two_conditions_replaces_that_attempt_alone_and_goes_on_past_what_is_done(session, second_name):
    steps = (REST, POSTURE.model_copy(update={"name": second_name}), Step(name="last"))
    guide = guide_at(Phase.READY, session, steps)
    run_condition(guide, session)
    run_condition(guide, session)
    guide.repeat()
    guide.repeat()
    assert "done already" in guide.banner(None).status
    run_condition(guide, session)
    assert conditions_marked(session) == [(second_name, 116), ("rest", 139)]
    assert state(guide) == (Phase.READY, "last")


def test_an_added_condition_has_its_baselines_task_and_is_recorded_with_it(session):
    guide = guide_at(Phase.DONE, session)
    guide.add("2 mA", "rest")
    run_condition(guide, session)
    (stored,) = [event.text for event in session.sent if isinstance(event, Marker) and event.stream is ADDED]
    assert Step.model_validate_json(stored) == REST.model_copy(update={"name": "2 mA", "baseline": "rest"})
    assert [name for name, _ in conditions_marked(session)] == ["rest", "posture", "2 mA"]


@pytest.mark.parametrize(
    ("name", "baseline", "problem"),
    [(" ", "rest", "needs a name"), ("end of dose", "rest", "begins like"), ("2 mA", "posture", "baseline first")],
)
def test_an_added_condition_needs_a_usable_name_and_a_recorded_baseline(session, name, baseline, problem):
    guide = guide_at(Phase.READY, session)
    run_condition(guide, session)
    with pytest.raises(TremorscopeError, match=problem):
        guide.add(name, baseline)
    assert len(guide.schedule.entries) == 2


def test_the_arms_are_raised_on_a_cue_within_one_unbroken_condition():
    patient = open_simulation("parkinson")
    session = StandInSession(sources=[Player(patient)])
    guide = guide_at(Phase.RUNNING, session, [Step(name="both", posture="posture", raise_at_s=10)])
    session.deliver(7)
    assert (guide.banner(None).text, patient.task) == ("Stay at rest. Raise the arms in 3 s.", Task("rest"))
    session.deliver(3)
    assert guide.banner(None).text.startswith("Now raise")
    assert patient.task == Task("posture", raised=True)
    assert session.marker_texts == ["both"]


def test_a_stall_is_said_at_once_and_a_condition_without_samples_is_offered_again(session):
    session.is_live = True
    session.streams.append(stream("imu", 100, "acc"))
    guide = guide_at(Phase.RUNNING, session)
    assert guide.banner(None).alarm == ""
    session.stalled = list(session.streams)
    assert guide.banner(None).alarm == "No samples come from imu. These seconds are not usable."
    session.now_s += 14
    guide.advance()
    assert guide.banner(None).alarm.startswith("rest: 0 of 10 s usable: repeat?")


def test_a_repeat_that_is_given_up_leaves_the_finished_attempt(session):
    guide = guide_at(Phase.READY, session)
    run_condition(guide, session)
    guide.repeat()
    guide.start()
    session.deliver(3)
    session.deliver(2)
    guide.skip()
    assert conditions_marked(session) == [("rest", 103)]
