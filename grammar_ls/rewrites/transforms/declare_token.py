"""Says in a comment that a name is a token, or that it is none."""

from functools import partial

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.actions import Action, Rewrite, Target, text_action
from grammar_ls.rewrites.printing.declarations import declaration
from grammar_ls.rewrites.printing.directives import add_to_tokens
from grammar_ls.text.wording import quoted


def offer(snapshot: Snapshot, target: Target) -> Action | None:
    name = target.argument or target.rule
    if snapshot.references.is_set_as_token(name):
        return None
    document, title = snapshot.document, f"Declare {quoted(name)} as a token"
    declarations = document.notation.dialect.declarations
    if declarations.token_line and document.is_for_its_tool and name not in document.rules:
        line = (declarations.import_line if name in declarations.library else declarations.token_line).format(name)
        edit = declaration(snapshot, line, declarations.tokens)
        return text_action(f"{title}, with {quoted(line)}", edit, is_automatic=False)
    return Action(title, partial(add_to_tokens, entries=[name]), is_automatic=False)


def turn_the_guess_round(snapshot: Snapshot, name: str) -> Action | None:
    """For a rule that is built from characters, in a file that leaves this to a guess."""
    rule, notation = snapshot.references.numbers[name], snapshot.document.notation
    if notation.token_case or not notation.has_lexer or snapshot.has_ordered_choice or rule in snapshot.start.rules:
        return None
    is_token = rule in snapshot.tokens.rules
    if not is_token and rule not in snapshot.tokens.spelled_out:
        return None
    if (
        is_token
        and rule in snapshot.references.used
        and snapshot.tokens.rules.issuperset(snapshot.references.users[rule])
    ):
        return None
    title = f"Read {quoted(name)} as " + ("syntax, with spaces between its parts" if is_token else "one token")
    return Action(title, partial(add_to_tokens, entries=["!" * is_token + name]), is_automatic=False)


DECLARE_TOKEN = Rewrite("declare-token", "Say in a comment that a name is a token", offer, needs_rule=True)
