from grammar_ls.rewrites.performing import perform
from tests.support.front import findings, fixed, read

LEVELS = """sum ::= term ("+" term)*
term ::= primary ("*" primary)*
"""


def test_an_operand_that_starts_with_a_whole_expression_can_be_made_to_bind_tightest():
    snapshot = read(LEVELS + 'primary ::= NAME | index\nindex ::= sum "[" sum "]"\n')
    [finding] = (one for one in findings(snapshot, "left-recursion") if one.severity == "warning")
    *_, action = filter(None, finding.fixes())

    assert "changes the language" in action.title
    assert not action.is_automatic and not action.can_be_preferred
    mended = perform(snapshot, [action]).snapshot.document.text
    assert mended == LEVELS + 'primary ::= NAME | index\nindex ::= primary "[" sum "]"\n'
    assert fixed(mended) == LEVELS + 'primary ::= NAME index_rest*\nindex_rest ::= "[" sum "]"\n'
