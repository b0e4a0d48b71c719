"""The pane in which devices are connected and their channels named."""
