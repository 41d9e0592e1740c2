"""All that works for one server: its jobs, its processes, and a folder for their temporary files."""

import asyncio
import shutil
import tempfile
from pathlib import Path

from packing.web.pool import Pool
from packing.web.tickets import Tickets

# So that a long PDF does not hold up the live picture.
_CHORES_AT_ONCE = 2


class Office:
    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="packing-"))
        self.tickets = Tickets(self._scratch)
        self.chores = Pool(_CHORES_AT_ONCE, self._scratch)
        self.provers = Pool(1, self._scratch)
        # Those who wait for a proof must not hold the threads that other requests need.
        self.turn_to_prove = asyncio.Lock()

    def close(self) -> None:
        for part in (self.tickets, self.chores, self.provers):
            part.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
