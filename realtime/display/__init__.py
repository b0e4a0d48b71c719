"""The monitor. Panels make sketches, which are plain data; a vispy canvas paints them."""
