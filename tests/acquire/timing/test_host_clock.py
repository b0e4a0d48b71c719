import time

import pytest

from acquire.timing.host_clock import clock_through_sleep


@pytest.mark.parametrize(("system", "name"), [("darwin", "CLOCK_MONOTONIC_RAW"), ("linux", "CLOCK_BOOTTIME")])
def test_the_clock_begins_as_pythons_and_counts_a_sleep(monkeypatch, system, name):
    slept_s = [0.0]
    monkeypatch.setattr(time, name, "through sleep", raising=False)
    monkeypatch.setattr(time, "perf_counter", lambda: 50.0)
    monkeypatch.setattr(time, "clock_gettime", lambda which: {"through sleep": 7000 + slept_s[0]}[which], raising=False)
    clock = clock_through_sleep(system)
    assert clock() == 50
    slept_s[0] = 600
    assert clock() == 650


def test_on_windows_pythons_own_clock_does():
    assert clock_through_sleep("win32") is time.perf_counter
