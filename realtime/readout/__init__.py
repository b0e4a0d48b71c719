"""From an analysis window to the result object, and the words for it."""
