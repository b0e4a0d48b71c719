import threading

import numpy as np

from acquire.events import Chunk, Notice, Opened
from tests.support import stream, until
from tremorscope.live.mailbox import MOST_WAITING, Mailbox

STREAM = stream("s", 100, "acc")


def test_a_listener_that_hangs_holds_nobody_up_and_then_goes_on_from_the_present():
    goes_on = threading.Event()
    heard = []
    overflows = []
    mailbox = Mailbox(lambda event: heard.append(event) or goes_on.wait(60), lambda: overflows.append(1))
    mailbox(Notice("first"))
    until(lambda: heard)
    chunks = [Chunk(STREAM, np.array([number]), np.zeros((1, 1))) for number in range(3 * MOST_WAITING)]
    for event in (Opened(STREAM), Notice("kept"), *chunks):
        mailbox(event)
    goes_on.set()
    mailbox.close()
    assert heard[:3] == [Notice("first"), Opened(STREAM), Notice("kept")]
    (newest,) = heard[3:]
    assert newest.stamps.tolist() == list(range(len(chunks) - len(newest.stamps), len(chunks)))
    assert len(newest.stamps) < MOST_WAITING
    assert overflows == [1]


def test_a_listener_that_hangs_is_reported_long_before_the_queue_is_full(monkeypatch):
    monkeypatch.setattr("tremorscope.live.mailbox._HANG_S", 0.05)
    goes_on = threading.Event()
    overflows = []
    mailbox = Mailbox(lambda event: goes_on.wait(60), lambda: overflows.append(1))
    until(lambda: mailbox(Notice("again")) or overflows)
    goes_on.set()
    mailbox.close()
