"""Gives a setting a value in a comment."""

from functools import partial

from grammar_ls.rewrites.actions import Action
from grammar_ls.rewrites.printing.directives import write_setting


def change_setting(title: str, key: str, value: str) -> Action:
    return Action(title, partial(write_setting, key=key, names=[value]), is_automatic=False, can_be_preferred=False)
