"""Recording to XDF, and the description of a stream that XDF and LSL share."""
