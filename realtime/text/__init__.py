"""Results as words and numbers, the same on the screen, in the terminal and in the report."""
