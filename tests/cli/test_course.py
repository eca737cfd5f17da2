"""What a compilers course asks for, beside the answers of the Dragon Book."""

import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support import generated, oracle
from tests.support.front import findings, read

SUMS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
TAILS = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n"
PAIRS = "S -> C C\nC -> c C | d\n"
SCHEME = "expr -> expr + term {print('+')} | term\nterm -> 0 {print('0')} | 1 {print('1')}\n"
TEXTBOOK = "eliminate-left-recursion-textbook"


def answer(cli, text, *command):
    Path("g.bnf").write_text(text, "utf-8")
    return json.loads(cli(*("g.bnf" if word == "FILE" else word for word in command), "--output-format=json").out)


def test_algorithm_4_19_with_its_steps_and_an_order(cli):
    text = "S → A a | b\nA → A c | S d | ε\n"
    result = answer(cli, text, "transform", TEXTBOOK, "FILE", "--steps")
    assert [step["text"].removeprefix("S → A a | b\n") for step in result["steps"]] == [
        "A → A c | A a d | b d | ε\n",
        "A → b d A' | A'\nA' → c A' | a d A' | ε\n",
    ]
    assert "S → A' a S' | b S'\n" in answer(cli, text, "transform", TEXTBOOK, "FILE", "--order=A,S")["text"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("S → A | a\nA → S | b\n", "no cycle"),
        ("S → B S a | b\nB → c | ε\n", "behind `B`, which can be empty"),
        ('s ::= (s | "a") "b"\n', "plain BNF"),
        ("S → S a {$$ = $1} | b\n", "by its place"),
    ],
)
def test_where_it_does_not_apply_it_says_why(cli, text, reason):
    result = cli("transform", TEXTBOOK, "-", stdin=text)
    assert (result.status, result.out, reason in result.err) == (2, text, True), result.err


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("left-factor", "S → a b c | a b d | a e | f\n", 2),
        ("remove-empty", "S → A b A\nA → a A | ε\n", 4),
        ("remove-units", SUMS, 2),
        ("remove-useless", "S → A B | s\nA → a\nB → b B\n", 2),
        ("to-cnf", SUMS, 3),
    ],
)
def test_the_last_step_is_the_result(cli, name, text, count):
    steps = answer(cli, text, "transform", name, "FILE", "--steps")["steps"]
    assert (len(steps), steps[-1]["text"]) == (count, answer(cli, text, "transform", name, "FILE")["text"]), steps


@pytest.mark.slow
@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("name", ["to-cnf", "to-gnf", TEXTBOOK])
def test_the_normal_forms_keep_the_language(cli, name, extended):
    done = 0
    for text in generated.grammars(60, lambda rules: next(iter(rules)) in oracle.terminating(rules), extended=extended):
        result = cli("transform", name, "-", "--tokens=!*", stdin=text)
        if result.status and (name == TEXTBOOK or "more than 200,000 symbols" in result.err):
            continue
        before, after = oracle.parse(text), oracle.parse(result.out)
        start, done = next(iter(before)), done + 1
        assert (result.status, oracle.sentences(before, 4)[start]) == (0, oracle.sentences(after, 4)[start]), (
            text + result.err
        )
        shapes = {
            (rule, "".join("N" if item in after else "t" for item in rhs)) for rule in after for rhs in after[rule]
        }
        if (start, "") in shapes and name != TEXTBOOK:
            shapes.remove((start, ""))
            assert all(start not in rhs for rows in after.values() for rhs in rows), result.out
        is_legal = {"to-cnf": ("NN", "t").__contains__, "to-gnf": lambda shape: shape.rstrip("N") == "t"}.get(name)
        assert all(is_legal(shape) for _, shape in shapes) if is_legal else not oracle.left_recursive(after), result.out
    assert done > (10 if name == TEXTBOOK else 56)


def test_greibach_s_form_of_a_tangle_stays_small(cli):
    names = "ABCDEFG"
    text = "".join(f"{one} -> {' | '.join(f'{other} {one.lower()}' for other in names)} | x\n" for one in names)
    Path("old.bnf").write_text(text)
    Path("new.bnf").write_text(result := cli("transform", "to-gnf", "old.bnf").out, "utf-8")
    assert result != text and len(result) < 60_000 and not findings(result, "left-recursion")
    assert cli("compare", "old.bnf", "new.bnf", "--max-length=4").status == 0


@pytest.mark.parametrize("method", ["ll1", "lr"])
def test_actions_run_in_the_same_order_after_a_fix(cli, method):
    def order(text, method):
        steps = answer(cli, text, "parse", "FILE", "1 + 0 + 1", "--steps", "--method", method)["steps"]
        return "".join(part[8] for step in steps for part in step["action"].split("run ")[1:])

    fixed = cli("fix", "-", stdin=SCHEME).out
    assert "+ term {print('+')} expr_tail" in fixed
    assert order(SCHEME, "lr") == order(fixed, method) == "10+1+"


def test_an_action_travels_when_a_prefix_is_factored(cli):
    assert cli("fix", "-", stdin="S -> a b {f(1)} c | a b {g(2)} d\n").out == "S -> a b S'\nS' -> {f(1)} c | {g(2)} d\n"


@pytest.mark.parametrize(
    ("text", "kind", "count"), [(SUMS, "slr", 12), (SUMS, "lr0", 12), (PAIRS, "lr1", 10), (PAIRS, "lalr", 7)]
)
def test_the_book_s_states(cli, text, kind, count):
    assert len(answer(cli, text, "table", "FILE", "--kind", kind)["states"]) == count


def test_the_book_s_tables(cli):
    table = cli("table", "-", "--kind=slr", "--output-format=csv", stdin=SUMS).out.split("\n\n")[-1]
    rows = list(csv.DictReader(io.StringIO(table)))
    assert {key: cell for key, cell in rows[9].items() if cell} == {
        "State": "9",
        "'+": "r1",
        "*": "s7",
        ")": "r1",
        "$": "r1",
    }
    states = answer(cli, PAIRS, "table", "FILE", "--kind=lr1")["states"]
    assert [states[number]["actions"] for number in (4, 7)] == [{"c": ["r3"], "d": ["r3"]}, {"$end": ["r3"]}]
    assert answer(cli, TAILS, "table", "FILE", "--kind=ll1")["rows"][1]["cells"] == {
        "+": ["E' → + T E'"],
        ")": ["E' → ε"],
        "$end": ["E' → ε"],
    }
    assert "| E' | yes | + ε | ) \\$ |" in cli("table", "-", "--output-format=markdown", stdin=TAILS).out


def test_terminals_stay_text(cli):
    text = 's ::= "=cmd()" | "a|b<i>" | "\\\\input{x}%&" | "@x" "\x1b"\n'
    out = {
        name: cli("table", "-", "--kind=lalr", "--output-format", name, stdin=text).out
        for name in ("csv", "markdown", "latex", "text")
    }
    assert not [cell for row in csv.reader(io.StringIO(out["csv"])) for cell in row if cell[:1] in tuple("=+-@")]
    assert "a\\|b\\<i\\>" in out["markdown"] and r"\textbackslash{}input\{x\}\%\&" in out["latex"]
    assert "\x1b" not in "".join(out.values())


def test_a_shift_reduce_trace(cli):
    steps = answer(cli, SUMS, "parse", "FILE", "id * id", "--steps", "--method=lr")["steps"]
    assert [step["states"] for step in steps] == [
        [0],
        [0, 5],
        [0, 3],
        [0, 2],
        [0, 2, 7],
        [0, 2, 7, 5],
        [0, 2, 7, 10],
        [0, 2],
        [0, 1],
    ]
    assert [step["action"] for step in steps][-3:] == ["reduce T → T * F", "reduce E → T", "accept"]


def test_why_gives_a_shortest_chain_with_its_places(cli):
    found = answer(cli, TAILS, "why", "FILE", "T", ")")
    assert (found["first"], [(one["line"], one["column"]) for one in found["follow"]]) == ([], [(3, 10), (1, 6)])
    assert found["follow"][1]["reason"].endswith("`T` can end `E` in `E → T E'`, where `E'` can be empty")
    assert [
        cli("why", "g.bnf", *question).status for question in (("E", "$"), ("E'", "ε"), ("E", "+"), ("E", "?"))
    ] == [0, 0, 1, 2]


def test_why_knows_just_the_members_of_the_sets():
    from grammar_ls.explore.why import reasons

    for text in generated.grammars(30, extended=True, empties=0.3):
        snapshot = read(text)
        for rule in range(len(snapshot.grammar.names)):
            for of, mask in (("FIRST", snapshot.prediction.first[rule]), ("FOLLOW", snapshot.follow(rule))):
                labels = {terminal.label for terminal in snapshot.grammar.terminals}
                assert {one for one in labels if reasons(snapshot, of, rule, one)} == {*snapshot.label_set(mask)}, text


def test_marking(cli):
    texts = {"reference": SUMS, "good": cli("fix", "-", stdin=SUMS).out, "short": TAILS, "broken": 'E ::= ( "id"\n'}
    for name, text in texts.items():
        Path(f"{name}.bnf").write_text(text, "utf-8")
    result = cli("compare", "reference.bnf", "broken.bnf", "good.bnf", "lost.bnf", "short.bnf", "--max-length=5")
    lines = result.out.splitlines()
    assert (result.status, ["not compared" in line for line in lines]) == (2, [True, False, True, False])
    assert lines[1::2] == ["good.bnf: LL(1); agrees up to length 5", "short.bnf: LL(1); wrongly rejects: id * id"]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [('A ::= A "+" A | ( "id"\n', None), ('S ::= "a"? "a"? "b"\n', False), ('S ::= ("a"?)* "b"\n', False)],
)
def test_no_class_is_claimed_in_error(cli, text, verdict):
    assert set(answer(cli, text, "analyze", "FILE", "--deep")[0]["classes"].values()) == {verdict}


def test_two_ways_to_place_what_can_be_empty():
    assert [one.example for one in findings("S → A A\nA → a | ε\n", "ambiguity", deep=True)] == [("a",)]


def test_a_terminal_cannot_end_a_section_of_xml(cli):
    cli("diagrams", "-", "-o", "out", stdin='a ::= "]]>"\n')
    assert "]]>" in ElementTree.parse("out/a.svg").getroot().itertext()
