"""Frames on standard input and output, and the end of the process."""

import asyncio
import os
import re
import sys
import threading
from contextlib import suppress
from typing import BinaryIO

from pygls.io_ import StdoutWriter

from grammar_ls.server.protocol import StrictProtocol

_CONTENT_LENGTH = re.compile(rb"content-length\s*:\s*(\d{1,10})\s*$", re.IGNORECASE)
_WATCH_SECONDS = 1


async def run_on_stdio(protocol: StrictProtocol, parent: int | None) -> int:
    """Returns the exit status: 0 only after a `shutdown`."""
    # The protocol gets the real output to itself, so that a stray print cannot break a frame.
    protocol.set_writer(StdoutWriter(os.fdopen(os.dup(sys.stdout.fileno()), "wb")))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    loop = asyncio.get_running_loop()
    frames: asyncio.Queue[bytes | None] = asyncio.Queue()

    def read_all(stream: BinaryIO) -> None:
        while not loop.is_closed():
            frame = _read_frame(stream)
            with suppress(RuntimeError):
                loop.call_soon_threadsafe(frames.put_nowait, frame)
            if frame is None:
                return

    async def watch_editor() -> None:
        # In a container the editor's process is not visible at all, which is not its death.
        await protocol.initialized.wait()
        if (process := protocol.client.process_id or parent) and _is_alive(process):
            while _is_alive(process):
                await asyncio.sleep(_WATCH_SECONDS)
            frames.put_nowait(None)

    threading.Thread(target=read_all, args=[os.fdopen(os.dup(sys.stdin.fileno()), "rb")], daemon=True).start()
    watcher = asyncio.create_task(watch_editor())
    with suppress(BrokenPipeError):
        while not protocol.has_exited and (frame := await frames.get()) is not None:
            protocol.receive(frame)
            # Let a request take its version of the text before the next change arrives.
            await asyncio.sleep(0)
    watcher.cancel()
    return 0 if protocol.is_shut_down else 1


def _read_frame(stream: BinaryIO) -> bytes | None:
    length = None
    try:
        while line := stream.readline():
            if header := _CONTENT_LENGTH.search(line):
                length = int(header[1])
            elif not line.strip() and length is not None:
                body = stream.read(length)
                return body if len(body) == length else None
    except (OSError, MemoryError):
        pass
    return None


def _is_alive(process: int) -> bool:
    if sys.platform == "win32":
        import ctypes

        # On Windows `os.kill` would end the process.
        synchronize, still_running = 0x00100000, 0x102
        kernel = ctypes.windll.kernel32
        handle = kernel.OpenProcess(synchronize, False, process)
        running = bool(handle) and kernel.WaitForSingleObject(handle, 0) == still_running
        kernel.CloseHandle(handle)
        return running
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True
