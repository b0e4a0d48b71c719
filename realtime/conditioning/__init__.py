"""From raw chunks to clean samples on the common time base, and the sensors that they make up."""
