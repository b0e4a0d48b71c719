"""A running session, with its recording and its feedback."""
