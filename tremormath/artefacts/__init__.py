"""Finding, and where possible removing, what a device or another source has put into raw samples."""
