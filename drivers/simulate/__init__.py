"""Simulated patients, as recordings that are made while they are read.

`catalogue` opens one by name. Most are a `patient` with two `limb`s and a `head`, after Timmer and others (1998, 2000),
whose `parameters` are listed in `scenarios`. `elbow` and `emg_grid` stand alone. `emulators` put a patient behind the
protocol of a serial device.

A seed gives the same samples to the last bit, so the order of the random draws is part of the behaviour.
"""
