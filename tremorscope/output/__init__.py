"""Results on their way out: the console, CSV and JSON lines."""
