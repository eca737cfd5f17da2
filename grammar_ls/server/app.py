"""Puts the server together and runs it."""

import asyncio
import gc
import logging
import os
import sys
from typing import NoReturn

from grammar_ls.server import actions, display, editing, exploring, navigation, previewing, renaming, repairing, testing
from grammar_ls.server.diagnostics import Diagnostics
from grammar_ls.server.lifecycle import Lifecycle
from grammar_ls.server.session import Session
from grammar_ls.server.transport import run_on_stdio


def build() -> Session:
    session = Session()
    Lifecycle(session, Diagnostics(session)).register()
    for feature in (actions, display, editing, exploring, navigation, previewing, renaming, repairing, testing):
        feature.register(session)
    return session


def serve(parent: int | None) -> NoReturn:
    logging.getLogger("grammar_ls").setLevel(logging.WARNING)
    gc.set_threshold(100_000, 10, 10)  # Unlike a command, it runs for days, and a long collection is felt.
    gc.freeze()  # The protocol's classes are half of all objects, and are never garbage.
    sys.setswitchinterval(0.001)  # A request passes between threads several times while analysis runs.
    status = asyncio.run(run_on_stdio(build().protocol, parent))
    sys.stderr.flush()
    # An orderly exit would wait for any analysis that is still running.
    os._exit(status)
