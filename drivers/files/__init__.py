"""Recordings on disk. Start at `formats`, which lists every format with its reader and says how to add one."""
