"""Paints shapes with OpenGL, through vispy."""
