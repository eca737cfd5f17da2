import argparse

from grammar_ls.server.app import serve


def run(options: argparse.Namespace) -> int:
    return serve(options.clientProcessId)
