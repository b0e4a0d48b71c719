"""The options of the command line: their declarations, and the way from what click parsed to typed options."""
