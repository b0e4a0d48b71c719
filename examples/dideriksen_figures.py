"""Draws the trends of figures 2 to 5 of Dideriksen and others (2015): python examples/dideriksen_figures.py"""

import numpy as np
from matplotlib.figure import Figure

from tremorscope import predicted_h2_h1, second_oscillator_gain

figure = Figure(figsize=(15, 8), layout="constrained")
axes = iter(figure.subplots(2, 4).ravel())
variability = np.linspace(0, 0.3, 61)

plot = next(axes)
for tremor_hz in range(3, 10):
    plot.plot(100 * variability, predicted_h2_h1(tremor_hz, variability, jitter_per_cv=1), label=f"{tremor_hz} Hz")
plot.set(title="Figure 2: single pulses", xlabel="interval CoV (%)", ylabel="H2/H1")
plot.legend()

for number, shape, widest in ((3, "doublet", 0.25), (3, "triplet", 0.17), (4, "square", 0.6), (4, "sinusoidal", 0.6)):
    plot, width = next(axes), np.linspace(0, widest, 61)
    ratio = predicted_h2_h1(6, variability, shape, width[:, None] / 6, jitter_per_cv=1)
    figure.colorbar(
        plot.contourf(100 * variability, 100 * width, ratio, np.linspace(0, 1, 11), extend="max"), label="H2/H1"
    )
    what = "interval in the burst" if number == 3 else "burst duration"
    plot.set(title=f"Figure {number}: {shape}", xlabel="interval CoV (%)", ylabel=f"{what} (% of the period)")

rng, phases = np.random.default_rng(0), np.linspace(0, 2 * np.pi, 11)
for interval_cv in (0, 0.05, 0.1):
    plot = next(axes)
    for amplitude in (0.125, 0.25, 0.375, 0.5):
        gains = [second_oscillator_gain(rng, amplitude, phase, interval_cv, repeats=6) for phase in phases]
        plot.plot(phases, gains, label=f"{amplitude:.1%}")
    plot.set(
        title=f"Figure 5: CoV {interval_cv:.0%}", xlabel="phase of the second oscillator (rad)", ylabel="gain of H2/H1"
    )
    plot.legend(title="its amplitude")

figure.savefig("dideriksen.png", dpi=90)
print("Saved dideriksen.png")
