"""Draws the trends of figures 2 to 5 of Dideriksen and others (2015): python examples/dideriksen_figures.py

H2/H1 compares the neural drive's second harmonic with its first. CoV is the coefficient of variation of the intervals
between bursts.
"""

import numpy as np
from matplotlib.figure import Figure

from tremorscope import predicted_h2_h1, second_oscillator_gain

INTERVAL_CVS = np.linspace(0, 0.3, 61)


def draw_single_pulses(plot):
    """Figure 2: H2/H1 against the CoV, for several tremor frequencies."""
    for tremor_hz in range(3, 10):
        ratios = predicted_h2_h1(tremor_hz, INTERVAL_CVS, jitter_per_cv=1)
        plot.plot(100 * INTERVAL_CVS, ratios, label=f"{tremor_hz} Hz")
    plot.set(title="Figure 2: single pulses", xlabel="interval CoV (%)", ylabel="H2/H1")
    plot.legend()


def draw_burst_shape(plot, figure_number, shape, width_label, widest):
    """Figures 3 and 4: H2/H1 over the CoV and the burst's width, up to the share `widest` of a period."""
    tremor_hz = 6
    widths = np.linspace(0, widest, 61)
    widths_s = widths[:, None] / tremor_hz
    ratios = predicted_h2_h1(tremor_hz, INTERVAL_CVS, shape, widths_s, jitter_per_cv=1)  # (widths, CoVs)
    contours = plot.contourf(100 * INTERVAL_CVS, 100 * widths, ratios, levels=np.linspace(0, 1, 11), extend="max")
    plot.figure.colorbar(contours, label="H2/H1")
    plot.set(
        title=f"Figure {figure_number}: {shape}",
        xlabel="interval CoV (%)",
        ylabel=f"{width_label} (% of the period)",
    )


def draw_second_oscillator(plot, rng, interval_cv):
    """Figure 5: how an oscillator at twice the frequency changes H2/H1, by its phase and its amplitude."""
    phases_rad = np.linspace(0, 2 * np.pi, 11)
    for amplitude in (0.125, 0.25, 0.375, 0.5):
        gains = [second_oscillator_gain(rng, amplitude, phase, interval_cv, repeats=6) for phase in phases_rad]
        plot.plot(phases_rad, gains, label=f"{amplitude:.1%}")
    plot.set(
        title=f"Figure 5: CoV {interval_cv:.0%}",
        xlabel="phase of the second oscillator (rad)",
        ylabel="gain of H2/H1",
    )
    plot.legend(title="its amplitude")


figure = Figure(figsize=(15, 8), layout="constrained")
top, bottom = figure.subplots(2, 4)

draw_single_pulses(top[0])
draw_burst_shape(top[1], 3, "doublet", "interval in the burst", widest=0.25)
draw_burst_shape(top[2], 3, "triplet", "interval in the burst", widest=0.17)
draw_burst_shape(top[3], 4, "square", "burst duration", widest=0.6)
draw_burst_shape(bottom[0], 4, "sinusoidal", "burst duration", widest=0.6)

rng = np.random.default_rng(0)
draw_second_oscillator(bottom[1], rng, interval_cv=0)
draw_second_oscillator(bottom[2], rng, interval_cv=0.05)
draw_second_oscillator(bottom[3], rng, interval_cv=0.1)

figure.savefig("dideriksen.png", dpi=90)
print("Saved dideriksen.png")
