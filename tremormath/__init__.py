"""Pure functions on arrays: estimators, significance and models.

Each layer imports only from those below it:

    models, bedside
    rhythm
    spectra
    coupling, emg
    confidence, electrodes, filters, flatness
    numerics, runs

A constant that was fitted or tuned has a public name. Its docstring derives it, or names the section of
`python -m benchmarks.constants` that fits it again or shows what it trades.
"""
