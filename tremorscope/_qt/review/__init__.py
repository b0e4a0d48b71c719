"""The pane of a whole recording, and its controls."""
