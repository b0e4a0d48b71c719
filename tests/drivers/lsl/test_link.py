from drivers.lsl.link import ClockOffsets


def test_the_clock_offset_is_the_first_and_then_the_median_of_the_last_three():
    offsets = ClockOffsets()
    assert (offsets.is_known, offsets.best_s) == (False, 0)
    best_s = []
    for measured_s in [5, 1, 2, 1000, 3, 4]:
        offsets.add(measured_s)
        best_s.append(offsets.best_s)
    assert (offsets.is_known, best_s) == (True, [5, 5, 2, 2, 3, 4])
