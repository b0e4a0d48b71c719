"""The sliding window of segment transforms, and what follows from it for each sensor."""
