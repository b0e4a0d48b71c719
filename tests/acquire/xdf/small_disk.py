"""A file on a disk that fills up."""

import errno
import io


class FileOnSmallDisk(io.FileIO):
    """Like a real file, it writes as much as fits within `room` bytes, and fails only if nothing does."""

    def __init__(self, path, room):
        super().__init__(path, "xb")
        self.room = room

    def write(self, data):
        free = self.room - self.tell()
        if free <= 0:
            raise OSError(errno.ENOSPC, "No space left")
        return super().write(data[:free])
