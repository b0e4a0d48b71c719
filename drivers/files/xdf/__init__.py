"""XDF, from LabRecorder and from our own recorder."""
