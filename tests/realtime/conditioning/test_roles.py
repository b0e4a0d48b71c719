import numpy as np

from acquire.events import Channel
from realtime.artefacts.names import Artefact
from realtime.conditioning.roles import Roles
from tests.realtime.inputs import noise

RAW = noise(0, (2000, 1))
RECTIFIED = np.abs(RAW)


def kinds_after(*trials):
    roles = Roles([Channel("emg", "emg", "emg")])
    kinds = []
    for samples in trials:
        roles.judge(samples, 1000)
        kinds.append(roles.channels[0].kind)
    return roles, kinds


def test_the_first_verdict_holds_at_once_and_is_named():
    roles, kinds = kinds_after(RECTIFIED)
    assert (kinds, roles.artefacts.tolist(), len(roles.notes)) == (["envelope"], [Artefact.ROLE], 1)


def test_a_later_verdict_must_come_twice_in_a_row_and_takes_the_warning_back():
    roles, kinds = kinds_after(RECTIFIED, RAW, RECTIFIED, RAW, RAW)
    assert kinds == ["envelope"] * 4 + ["emg"]
    assert (roles.notes, roles.artefacts.tolist(), roles.is_raw_emg.tolist()) == ([], [0], [True])


def test_blocks_are_judged_eight_at_a_time():
    roles = Roles([Channel("emg", "emg", "emg")])
    assert [roles.watch(part, 1000) for part in np.split(RECTIFIED, 8)] == [False] * 7 + [True]
