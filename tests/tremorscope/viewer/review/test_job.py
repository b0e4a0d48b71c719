from threading import Event as Flag

from acquire.errors import TremorscopeError
from tests.support import WAIT_S
from tremorscope.viewer.review.job import Job


def test_a_newer_request_ends_the_work_under_way_and_an_equal_one_changes_nothing():
    def endless(progress):
        has_begun.set()
        while True:
            progress(0.5)

    has_begun = Flag()
    job = Job("Work")
    job.ask("first", endless)
    has_begun.wait(WAIT_S)
    job.ask("second", lambda progress: 2)
    job.ask("second", lambda progress: 3)
    job.wait(WAIT_S)
    assert (job.is_busy, job.outcome, job.error) == (False, 2, None)


def test_a_failure_takes_the_earlier_outcome_away():
    def refuse(progress):
        raise TremorscopeError("Too short.")

    job = Job("Work")
    errors = []
    for number, work in enumerate((lambda progress: 1, refuse, lambda progress: 1 / 0)):
        job.ask(number, work)
        job.wait(WAIT_S)
        errors.append(job.error)
    assert job.outcome is None
    assert errors[:2] == [None, "Too short."]
    assert errors[2].startswith("Work failed (ZeroDivisionError)")
