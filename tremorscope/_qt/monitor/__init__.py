"""The pane of a running session, and its controls."""
