"""A simulated patient, built from the model of Timmer and others (1998, 2000)."""
