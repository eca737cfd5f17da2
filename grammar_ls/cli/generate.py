import argparse
import random
from contextlib import suppress

from grammar_ls.analysis.lr.precedence import non_associative
from grammar_ls.analysis.sentences.language import exact_shortest, random_sentence, shortest_sentences
from grammar_ls.analysis.sentences.shortest import LONGEST_EXAMPLE
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.cli.chosen_rule import load_with_rule
from grammar_ls.cli.output import CLEAN, Trouble, complain, print_json
from grammar_ls.grammar.model import Symbols
from grammar_ls.parsing.coverage import covering_sentences
from grammar_ls.parsing.spelling import Speller
from grammar_ls.parsing.trying import CannotTry, try_sentence
from grammar_ls.runtime.expressions import Unmatchable
from grammar_ls.text.wording import counted, printable
from grammar_ls.work.budget import OutOfBudget


def run(options: argparse.Namespace) -> int:
    snapshot, rule = load_with_rule(options)
    if (shortest := snapshot.derived(exact_shortest).sentence((rule,))) is None:
        raise Trouble(f"{options.file}: even the shortest sentence has more than {LONGEST_EXAMPLE:,} tokens")
    sentences: list[Symbols] = []
    if options.cover:
        sentences = list(dict.fromkeys(covering_sentences(snapshot, rule)))
    elif options.random or options.seed is not None:
        rng = random.Random(options.seed or 0)
        sentences = [
            random_sentence(snapshot, rule, rng, min(options.max_length, LONGEST_EXAMPLE)) for _ in range(options.count)
        ]
    else:
        try:
            sentences.extend(shortest_sentences(snapshot, rule, options.count))
        except OutOfBudget:
            complain("the search for longer sentences ran out of budget; try --random")
    if options.text:
        _print_texts(snapshot, rule, sentences or [shortest], options)
        return CLEAN
    labels = [snapshot.labels(sentence) for sentence in sentences or [shortest]]
    if options.output_format == "json":
        print_json(labels)
    else:
        print(*(printable(" ".join(sentence)) for sentence in labels), sep="\n")
    return CLEAN


def _print_texts(snapshot: Snapshot, rule: int, sentences: list[Symbols], options: argparse.Namespace) -> None:
    try:
        texts = list(map(Speller(snapshot).text, sentences))
    except (Unmatchable, OutOfBudget, RecursionError):
        raise Trouble(f"{options.file}: a token of this grammar cannot be spelled out") from None
    right = [text for sentence, text in zip(sentences, texts, strict=True) if _is_input(snapshot, rule, sentence, text)]
    if len(right) < len(texts):
        outcome = "they are left out" if right else "they are printed all the same"
        complain(f"the lexer or the precedence refuses {counted(len(texts) - len(right), 'text')}; {outcome}")
    texts = right or texts
    if options.output_format == "json":
        print_json(texts)
    else:
        print(*map(printable, texts), sep="\n")


def _is_input(snapshot: Snapshot, rule: int, sentence: Symbols, text: str) -> bool:
    """A tool's parser does not take every sentence of the rules: think of modes, `%nonassoc` and yacc's `error`."""
    notation = snapshot.document.notation
    if notation.mid_rule_actions and set(snapshot.labels(sentence)) & {*notation.dialect.declarations.special_names}:
        return False
    with suppress(CannotTry):
        if snapshot.lexicon.manner == "ahead" or snapshot.derived(non_associative):
            return try_sentence(snapshot, text, rule).is_accepted
    return True
