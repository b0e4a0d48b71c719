"""The review of a recording, without Qt: its edits, its work in the background, and what it shows."""
