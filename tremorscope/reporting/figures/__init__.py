"""Figures on paper, drawn with matplotlib."""
