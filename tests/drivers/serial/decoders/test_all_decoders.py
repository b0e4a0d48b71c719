"""What holds for every decoder. Random cuts and damage are in tests/end_to_end/devices."""

import numpy as np
import pytest

from tests.drivers.emulation import SOUND_STREAMS, decode


@pytest.mark.parametrize("device", SOUND_STREAMS)
def test_small_pieces_decode_like_the_whole(device):
    make_decoder, sent = SOUND_STREAMS[device]
    decoder = make_decoder()
    ticks, rows = decode(decoder, sent, range(0, len(sent), 7))
    whole_ticks, whole_rows = decode(make_decoder(), sent)
    assert (len(ticks), decoder.lost, decoder.rejected) == (300, 0, 0)
    np.testing.assert_array_equal(ticks, whole_ticks)
    np.testing.assert_array_equal(rows, whole_rows)
