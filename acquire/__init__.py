"""What a stream is, and how its samples are timed, buffered and handed on."""
