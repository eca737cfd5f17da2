"""Grammars in Markdown and in the files of other tools."""

import itertools
import re
from pathlib import Path

from grammar_ls.ide.code_actions import quick_fixes
from grammar_ls.rewrites.performing import perform
from tests.support import generated, oracle
from tests.support.front import findings, read


def test_a_folder_search_takes_other_kinds_only_when_asked(cli):
    Path("a.bnf").write_text('<a> ::= "x"\n')
    Path("spec.md").write_text('```ebnf\na ::= a "x" | "y"\n```\n')
    Path("plain.md").write_text("# a ::= a\n\n```python\nx = y\n```\n")
    assert cli("check", ".").status == 0
    result = cli("check", ".", "--include", "md")
    assert (result.status, "spec.md:2:7" in result.out, "plain.md" in result.out) == (1, True, False)
    assert (cli("format", "plain.md", "--diff").out, cli("fix", "plain.md").status) == ("", 0)
    assert "no fence" in cli("parse", "plain.md", "x").err


def test_what_an_import_lacks_is_one_finding(cli):
    Path("words.lark").write_text('word: "w"\n')
    Path("a.lark").write_text("%import .words (word, wort)\n%import .gone (a, b)\nstart: word wort a b\n")
    assert re.findall(r"\]: (.*)", cli("check", "a.lark").out) == [
        "`wort` is not defined in `words.lark`",
        "The grammar `.gone` is not found",
    ]


def test_an_action_moves_with_its_alternative():
    snapshot = read('a = x:"<" { one } / "=" / y:"<=" { two }\n', ".peggy")
    first, *_ = quick_fixes(snapshot, findings(snapshot))
    assert "changes what is matched" in first.action.title
    assert perform(snapshot, [first.action]).snapshot.document.text == 'a = y:"<=" { two } / x:"<" { one } / "="\n'


def test_a_rule_with_labels_has_its_fix_disabled():
    snapshot = read("grammar G;\na : b EOF | 'x' ;\nb : first=a 'y' # Named ;\n", ".g4", target="ll1")
    first, *_ = quick_fixes(snapshot, findings(snapshot, "left-recursion"))
    assert "actions or labels" in first.obstacle


def ordered_match(rules, items, text, at, taken):
    """A naive PEG on the oracle's productions, which notes each alternative that succeeds."""
    for item in items:
        if item not in rules:
            at = at + len(item) - 2 if text.startswith(item[1:-1], at) else None
        else:
            ends = ((index, ordered_match(rules, option, text, at, taken)) for index, option in enumerate(rules[item]))
            index, at = next(((index, end) for index, end in ends if end is not None), (None, None))
            taken.add((item, index))
        if at is None:
            return None
    return at


def test_a_shadowed_alternative_is_never_taken():
    inputs = ["".join(letters) for length in range(6) for letters in itertools.product("ab", repeat=length)]
    reported = 0
    for text in generated.grammars(150, lambda rules: not oracle.left_recursive(rules), terminals=["a", "b", "ab"]):
        rules, taken = oracle.parse(text), set()
        for name, sample in itertools.product(rules, inputs):
            ordered_match(rules, [name], sample, 0, taken)
        peg = text.replace("<", "").replace(">", "").replace("::=", "=").replace("|", "/")
        for found in findings(read(peg, ".peggy"), "shadowed-alternative"):
            reported += 1
            assert (found.rule, peg[: found.span.start].rpartition("\n")[2].count("/")) not in taken, peg
    assert reported > 30
