"""What the display is made of, as plain data: frames, shapes, axes, colours and glyphs."""
