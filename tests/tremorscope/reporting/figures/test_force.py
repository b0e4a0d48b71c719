from dataclasses import replace

import numpy as np

from tremorscope.analysis.force import ForceLevel, ForceStudy
from tremorscope.reporting.figures.force import force_figure

FORCE_ALONE = ForceLevel(
    target=20,
    unit="N",
    trials=2,
    frequency_hz=9,
    force_rms=0.5,
    force_noise_rms=0.1,
    force_peak=True,
    displacement_rms_mm=None,
)
WEAK = replace(
    FORCE_ALONE,
    emg="biceps",
    emg_unit="uV",
    emg_rms=3,
    emg_noise_rms=2,
    emg_hidden_rms=1.5,
    coherency=0.2,
    threshold=0.4,
)
STRONG = replace(WEAK, target=80, force_rms=2.5, emg_rms=9, emg_hidden_rms=None, coherency=0.8)
SPECTRA = np.tile([[4, 3j], [-3j, 9]], (46, 1, 1))


def curves(axes):
    return {curve.get_label(): curve.get_xydata().tolist() for curve in axes.lines}


def test_the_upper_plots_show_each_measure_and_its_baseline_against_the_target():
    force, emg, coherency, *_ = force_figure(ForceStudy([WEAK, STRONG], [SPECTRA, SPECTRA]), "").axes
    assert curves(force) == {
        "three bins of the peak": [[20, 0.5], [80, 2.5]],
        "noise beside it": [[20, 0.1], [80, 0.1]],
    }
    assert curves(emg) == {
        "three bins of the peak": [[20, 3], [80, 9]],
        "noise beside it": [[20, 2], [80, 2]],
        "no peak: the noise could hide this": [[20, 1.5]],
    }
    assert curves(coherency) == {"at the peak": [[20, 0.2], [80, 0.8]], "chance": [[20, 0.4], [80, 0.4]]}
    assert (force.get_xlabel(), force.get_ylabel()) == ("target force (N)", "RMS (N)")
    assert (emg.get_title(), emg.get_ylabel()) == ("EMG (biceps)", "RMS (µV)")


def test_the_lower_plots_show_rms_and_coherency_from_1_5_to_20_hz():
    spectrum_axes = force_figure(ForceStudy([WEAK], [SPECTRA]), "").axes[3:]
    for axes, expected in zip(spectrum_axes, [2, 3, 0.5], strict=True):
        (staircase,) = axes.patches
        values, edges_hz, _ = staircase.get_data()
        np.testing.assert_allclose(values, expected)
        assert (edges_hz[0], edges_hz[-1], staircase.get_label()) == (1.5, 20, "20 N")


def test_only_the_force_is_drawn_unless_every_level_has_an_emg():
    page = force_figure(ForceStudy([FORCE_ALONE, STRONG], [SPECTRA[:, :1, :1], SPECTRA]), "")
    assert [axes.get_title() for axes in page.axes] == ["Force", "Its spectrum"]
