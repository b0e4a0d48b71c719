"""XDF, from LabRecorder and from our own recorder. `reader` is the way in.

A chunk here is one of the file's tagged pieces; `acquire.events.Chunk` is a batch of samples made from one.
"""
