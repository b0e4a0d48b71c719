from collections import Counter

from tremorscope.config.experiment import Experiment
from tremorscope.live.triggers.timetable import Timetable


def begun(**options):
    timetable = Timetable(Experiment(phases=4, sham=2, repeats=5, block_s=5, pause_s=3, **options))
    timetable.begin(100, "acc", [1.0])
    return timetable


def order(timetable):
    return [block.phase_deg for block in timetable.blocks]


def test_each_repeat_has_every_phase_once_and_its_shams():
    phases = order(begun())
    for first in range(0, 30, 6):
        assert Counter(phases[first : first + 6]) == {0: 1, 90: 1, 180: 1, 270: 1, None: 2}


def test_the_seed_decides_the_order_and_a_drawn_one_is_recorded():
    drawn = begun()
    assert order(begun(seed=drawn.blocks[0].seed)) == order(drawn)
    assert order(begun(seed=1)) != order(begun(seed=2))


def test_nothing_is_aimed_at_in_the_pauses_and_each_block_is_given_once():
    timetable = begun(seed=1)
    assert [timetable.aim_deg(103.1 + 8 * index) for index in range(30)] == order(timetable)
    assert {timetable.aim_deg(time_s) for time_s in (50, 102.9, 108.1, 110.9, 343.5)} == {None}
    assert [len(timetable.begin_due(time_s)) for time_s in (102, 112, 113, 400)] == [0, 2, 0, 28]
    assert (timetable.is_over(341), timetable.is_over(342)) == (False, True)
