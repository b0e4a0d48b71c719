"""The PDF report: one recording, or several visits side by side."""
