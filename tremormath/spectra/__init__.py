"""Estimators of a spectrum, and of where its peak lies."""
