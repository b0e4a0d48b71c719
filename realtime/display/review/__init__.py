"""The picture of a whole recording: its timeline, and the cards and plots of a stretch of it."""
