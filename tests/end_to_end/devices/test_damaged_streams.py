"""Every decoder on randomly cut and damaged bytes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.drivers.emulation import SOUND_STREAMS, decode


@pytest.mark.parametrize("device", SOUND_STREAMS)
@given(st.data())
def test_any_chunking_decodes_the_same(device, data):
    make_decoder, sent = SOUND_STREAMS[device]
    cuts = sorted(data.draw(st.lists(st.integers(0, len(sent)), max_size=300)))
    ticks, rows = decode(make_decoder(), sent, cuts)
    _, whole_rows = decode(make_decoder(), sent)
    assert len(ticks) == 300
    np.testing.assert_array_equal(rows, whole_rows)


@pytest.mark.parametrize("device", SOUND_STREAMS)
@settings(max_examples=120)
@given(
    where=st.floats(0.2, 0.8),
    harm=st.sampled_from(["drop", "insert", "flip"]),
    noise=st.binary(min_size=1, max_size=24),
    piece_bytes=st.integers(1, 500),
)
def test_after_damage_a_decoder_locks_on_again_and_counts_what_was_lost(device, where, harm, noise, piece_bytes):
    make_decoder, sent = SOUND_STREAMS[device]
    at = int(where * len(sent))
    damaged = {
        "drop": sent[:at] + sent[at + len(noise) :],
        "insert": sent[:at] + noise + sent[at:],
        "flip": sent[:at] + bytes([sent[at] ^ (noise[0] or 1)]) + sent[at + 1 :],
    }[harm]
    decoder = make_decoder()
    ticks, rows = decode(decoder, damaged, range(0, len(damaged), piece_bytes))
    true_ticks, true_rows = decode(make_decoder(), sent)

    np.testing.assert_array_equal(rows[-50:], true_rows[-50:])
    bytes_per_sample = len(sent) / 300
    assert len(ticks) >= 300 - len(noise) / bytes_per_sample - 4
    # With a counter the loss is exact. Without one it is judged from the bytes, and time is set by arrival.
    slack = 2 if device in ("witmotion", "text") else 0
    assert abs(len(ticks) + decoder.lost - 300) <= slack
    assert abs(ticks[-1] - true_ticks[-1]) <= slack


@pytest.mark.parametrize("device", SOUND_STREAMS)
def test_noise_yields_nothing_and_is_not_hoarded(device):
    make_decoder, sent = SOUND_STREAMS[device]
    noise = np.random.default_rng(0).bytes(60_000) + b"7" * 60_000 + b"\n"
    decoder = make_decoder()
    ticks_in_noise, _ = decode(decoder, noise, range(0, len(noise), 999))
    ticks_after, _ = decode(decoder, sent)
    assert len(ticks_in_noise) == 0
    assert len(ticks_after) >= 297
