"""Fits the tuned constants again by simulation, or shows what a chosen one trades.

    python -m benchmarks.constants [SECTION ...] [--effort FACTOR]

A fitted constant is printed beside the value in use. A chosen one is set to a few values in turn, and the same records
are judged with each. Everything is seeded. Signals are 30 s long and α is 5%, unless a column says otherwise.
"""
