"""Any board that BrainFlow supports. BrainFlow is an optional extra.

For each of a board's presets it delivers a matrix of shape (rows, samples). `boards` says which row holds what,
`preset` makes timed streams of one such matrix, and `source` keeps the connection.
"""
