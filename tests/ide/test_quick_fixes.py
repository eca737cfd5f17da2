"""What a quick fix says, beside what it does."""

import pytest

from grammar_ls.ide.code_actions import quick_fixes
from grammar_ls.rewrites.performing import perform
from tests.support import generated
from tests.support.front import findings, read, rewritten


def fixes(text, code, rule=None):
    """The result of each quick fix of the first such finding, by its title."""
    snapshot = read(text)
    finding = next(one for one in findings(snapshot, code) if rule in (None, one.rule))
    actions = [offer.action for offer in quick_fixes(snapshot, [finding])]
    return {action.title: perform(snapshot, [action]).snapshot.document.text for action in actions}


def test_a_rule_that_never_ends_is_first_offered_a_base_case():
    text = '<prog> ::= "a" | "b" <list>\n<list> ::= "x" "," <list>\n<spare> ::= "s"\n'
    assert list(fixes(text, "non-terminating").items())[:3] == [
        ('Add the base case `"x"` to `list`', text.replace('"," <list>', '"," <list> | "x"')),
        ("Add an empty base case to `list`", text.replace('"," <list>', '"," <list> | ""')),
        ("Remove the useless rule `list`, and the parts of `prog` that need it", '<prog> ::= "a"\n<spare> ::= "s"\n'),
    ]


def test_a_removal_takes_only_what_belongs_to_its_rule():
    text = 's ::= "x"\na ::= b c\nb ::= "b"\nc ::= "c"\nd ::= c "d"\n'
    title = "Remove the 2 useless rules `a` and `b`"
    assert fixes(text, "unreachable", "a")[title] == 's ::= "x"\nc ::= "c"\nd ::= c "d"\n'


@pytest.mark.parametrize("seed", range(150))
def test_a_removal_names_each_rule_that_it_changes(seed):
    snapshot = read(generated.grammar(seed, seed % 2))
    found = [one for one in findings(snapshot) if one.code in ("unreachable", "non-terminating")]

    def texts(document):
        return {one.name: document.source(one.extent) for one in document.definitions}

    for action in (offer.action for offer in quick_fixes(snapshot, found) if offer.action.title.startswith("Remove")):
        outcome = perform(snapshot, [action])
        assert not outcome.refused
        after = texts(outcome.snapshot.document)
        changed = {name for name, text in texts(snapshot.document).items() if after.get(name) != text}
        assert changed == {name for name in snapshot.document.rules if f"`{name}`" in action.title}
        assert len(outcome.snapshot.references.undefined) <= len(snapshot.references.undefined)


def test_a_misspelt_name_is_replaced_at_all_its_uses():
    text = 'block ::= "{" statment* "}" | "do" statment\nstatement ::= "x"\n'
    title = "Replace `statment` with `statement` at its 2 uses"
    assert fixes(text, "undefined-symbol")[title] == text.replace("statment", "statement")


@pytest.mark.parametrize(
    "text",
    [
        "S -> if E then S | if E then S else S | other\nE -> b\n",
        'stmt ::= "if" expr "then" stmt ("else" stmt)? | "other"\nexpr ::= "b"\n',
    ],
)
def test_after_the_split_of_a_dangling_else_the_advice_is_on_offer(text):
    snapshot = read(rewritten(text, "match-else", text.split()[0]))
    conflicts = findings(snapshot, "ll1-conflict")
    assert conflicts
    for finding in conflicts:
        titles = " ".join(offer.action.title for offer in quick_fixes(snapshot, [finding]))
        assert "Left-factor" in titles if "factor" in finding.advice else "`target=lr`" in titles


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ("E -> E + T | T T -> T * F | F\nF -> ( E ) | id\n", "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"),
        ("E → T + E | T   T → id\n", "E → T + E | T\nT → id\n"),
        ("S -> a S b S -> c\n", "S -> a S b\nS -> c\n"),
        ("sum -> sum + term | termterm -> id | ( sum )\n", "sum -> sum + term | term\nterm -> id | ( sum )\n"),
        ('a -> "x" b b -> "y" | "z"\n', 'a -> "x" b\nb -> "y" | "z"\n'),
        ("<e> ::= <t> + <e> | <t> <t> ::= id\n", "<e> ::= <t> + <e> | <t>\n<t> ::= id\n"),
    ],
)
def test_two_rules_on_one_line(text, mended):
    [finding] = findings(text, "syntax-error")
    assert finding.message.startswith("Two rules are on one line")
    assert fixes(text, "syntax-error") == {"Start a new line": mended}


@pytest.mark.parametrize(
    "text",
    [
        "T -> T -> T | ( T ) | int\n",
        "E -> fun x -> E | x | E E\n",
        "P -> P -> id | P . id | id\n",
        "F → ( F → F ) | ¬ F | p\n",
        "Case -> when Pattern -> Body ;\nPattern -> x\nBody -> y\n",
        "<rule> ::= <name> ::= <body> ;\n<body> ::= x\n",
    ],
)
def test_an_arrow_can_still_be_a_terminal(text):
    assert findings(text, "syntax-error") == []
