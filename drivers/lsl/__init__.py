"""Lab Streaming Layer, in and out. Nothing here loads liblsl before it is needed.

In: `source` finds outlets and reads each through a `link`. Out: `outlets` serves streams, and `publisher` our
findings. Wherever a parameter is called `lsl`, it is the pylsl module as `library.load` returns it.
"""
