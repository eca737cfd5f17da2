import random

import pytest

from tests.support import generated
from tests.support.front import CASES, findings, read


def everything(snapshot):
    document = snapshot.document
    tokens = [
        (offset + token.start, token.kind, token.text)
        for offset, piece in document.placed_pieces()
        for token in piece.tokens
    ]
    rules = [(rule.name, rule.extent, rule.rule.body.shape()) for rule in document.definitions]
    found = [(finding.code, finding.span, finding.message, finding.related) for finding in findings(snapshot)]
    return document.notation, tokens, rules, found


@pytest.mark.parametrize("name", CASES)
def test_an_edited_document_equals_a_fresh_one(name):
    rng = random.Random(name)
    text, suffix = CASES[name]["text"], CASES[name].get("suffix", ".bnf")
    snapshot = read(text, suffix)
    for step in range(40):
        text = generated.damaged(text, rng) if step % 10 else CASES[name]["text"]
        snapshot = snapshot.edited(text)
        assert everything(snapshot) == everything(read(text, suffix)), text


def test_an_edit_reads_only_the_rule_that_it_touches():
    text = "".join(f'<r{number}> ::= "x" <r{number + 1}> | "y"\n' for number in range(50))
    before = read(text)
    after = before.edited(text.replace('"x" <r21>', '"z" "z" <r21>'))
    pairs = zip(before.document.definitions, after.document.definitions, strict=True)
    assert [new.name for old, new in pairs if old.rule is not new.rule] == ["r20"]


def test_a_new_rule_changes_how_its_name_is_read_elsewhere():
    text = '<a> ::= "x" | <empty>\n<b> ::= "y"\n'
    assert read(text).nullable[0]
    assert not read(text).edited(text + '<empty> ::= "z"\n').nullable[0]
