"""What the real Lark, ANTLR and Bison make of a converted grammar, beside what the source means."""

import ast
import os
import random
import re
import shutil
import subprocess
import warnings
from collections import Counter
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

import lark
import pytest

from grammar_ls.export.adapting import Adapter
from grammar_ls.parsing.coverage import covering_sentences
from grammar_ls.parsing.spelling import Speller
from grammar_ls.parsing.trying import CannotTry, try_sentence
from grammar_ls.syntax.notations.catalogue import WRITABLE
from grammar_ls.syntax.tree import Literal, Name
from tests.support.front import read

#: Where Debian's package puts them.
_JARS = ("stringtemplate4", "antlr4", "antlr4-runtime", "antlr3-runtime", "treelayout")
ANTLR_CLASSPATH = os.environ.get("ANTLR_CLASSPATH", os.pathsep.join(f"/usr/share/java/{jar}.jar" for jar in _JARS))


class NotLoaded(Exception):
    pass


def _run(folder, *command):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=300)
    if result.returncode:
        raise NotLoaded("\n".join(line for line in (result.stdout + result.stderr).splitlines() if "error" in line))
    return result.stdout


class _ByName(Speller):
    """A token that has no rule is written as its name."""

    def word(self, terminal):
        is_undefined = not self.lexicon.is_end(terminal) and (token := self.lexicon.token(terminal)).is_guessed
        return token.label if is_undefined and token.rule is None else super().word(terminal)


def samples(snapshot, tokens_by_name, most=40):
    """Texts, and whether the source takes each: sentences that cover it, and each of them with one slip."""
    rng, rule = random.Random(0), snapshot.start.rules[0]
    sentences = list(islice(covering_sentences(snapshot, rule), 2000))
    sentences = rng.sample(sentences, min(most, len(sentences)))
    terminals = sorted({terminal for sentence in sentences for terminal in sentence})
    for sentence in filter(None, sentences[:]):
        at = rng.randrange(len(sentence))
        sentences.append(sentence[:at] + rng.choice([(), (rng.choice(terminals),)]) + sentence[at + rng.randrange(2) :])
    verdicts, speller = {}, (_ByName if tokens_by_name else Speller)(snapshot)
    for text in map(speller.text, sentences):
        try:
            verdicts[text] = try_sentence(snapshot, text, rule, takes_names=tokens_by_name).is_accepted
        except CannotTry:
            continue
    return verdicts


def lark_verdicts(grammar, texts, _folder):
    try:
        parser = lark.Lark(grammar)
    except lark.LarkError as error:
        raise NotLoaded(str(error)) from None
    for text in texts:
        try:
            yield parser.parse(text) is not None
        except lark.UnexpectedInput:
            yield False


def with_stand_ins(grammar, snapshot):
    """ANTLR's lexer never makes a token that is only declared, so each gets its name in the source for a text."""
    declared = re.search(r"(?m)^tokens \{ (.*) \}$", grammar)
    if not declared:
        return grammar
    dialect = WRITABLE["antlr"]
    names = Adapter(snapshot, "antlr", dialect).run().undefined
    return grammar.replace(declared[0], "".join(f"{new} : {dialect.style.string(old)} ;" for new, old in names.items()))


def antlr_verdicts(grammar, texts, folder):
    (folder / "G.g4").write_text(grammar, "utf-8")
    (folder / "samples").write_bytes("".join(f"{text}\0" for text in texts).encode())
    _run(folder, "antlr4", "-encoding", "utf-8", "G.g4")
    if not texts:
        return []
    judge = Path(__file__).with_name("Judge.java")
    answers = _run(folder, "java", "-Xmx1g", "-Xss64m", "-cp", ANTLR_CLASSPATH, judge, "G.g4", "samples")
    return [answer == "1" for answer in answers]


def bison_differences(grammar, folder):
    """The productions that only Bison or only we read. `convert` has compared our reading with the source."""
    (folder / "G.y").write_text(grammar, "utf-8")
    _run(folder, "bison", "-Wnone", "--xml=G.xml", "G.y")
    snapshot = read(grammar, notation="yacc")

    def symbol(text):
        return ("text", ast.literal_eval(text)) if text[0] in "'\"" else ("name", text)

    def item(node):
        return ("text", node.text) if isinstance(node, Literal) else ("name", node.name)

    theirs = Counter(
        (rule.findtext("lhs"), *(symbol(one.text) for one in rule.iter("symbol")))
        for rule in ElementTree.fromstring(re.sub("[\0-\b\v-\x1f]", "", (folder / "G.xml").read_text())).iter("rule")
    )
    ours = Counter(
        (definition.name, *(item(node) for node in option.items if isinstance(node, Literal | Name)))
        for definition in snapshot.document.definitions
        for option in definition.rule.body.alternatives
    )
    ours["$accept", ("name", snapshot.start_names[0]), ("name", "$end")] += 1
    return [*(theirs - ours), *(ours - theirs)]


def _lark_refusals(paths, _folder):
    for path in paths:
        text = path.read_text("utf-8")
        try:
            with warnings.catch_warnings(action="ignore"):
                lark.Lark(text)
            yield ""
        except Exception as error:  # It also fails with assertions and errors of `re`.
            yield repr(error)[:300]


def _bison_refusals(paths, folder):
    for path in paths:
        run = subprocess.run(["bison", "-Wnone", "-fsyntax-only", path], cwd=folder, capture_output=True, text=True)
        yield (run.stderr or "error") * bool(run.returncode)


def _antlr_refusals(paths, folder):
    output = _run(folder, "java", "-cp", ANTLR_CLASSPATH, Path(__file__).with_name("Loader.java"), *paths)
    return re.findall("verdict (.*)", output)


def _peggy_refusals(paths, folder):
    script = """for (const file of process.argv.slice(2)) {
      try { require(process.argv[1]).generate(require("fs").readFileSync(file, "utf8"), {output: "source"});
        console.log(""); }
      catch (error) { console.log(String(error.message).replace(/\\s+/g, " ")); } }"""
    return _run(folder, "node", "-e", script, PEGGY, *paths).splitlines()


#: `.ci/run` installs it there.
PEGGY = Path(os.environ.get("PEGGY", Path.home() / ".cache/grammar-ls/peggy/node_modules/peggy"))
#: For each kind of file, what asks its tool, and whether that is installed.
LOADERS = {
    ".lark": (_lark_refusals, True),
    ".y": (_bison_refusals, shutil.which("bison")),
    ".g4": (_antlr_refusals, shutil.which("antlr4")),
    ".pegjs": (_peggy_refusals, shutil.which("node") and PEGGY.exists()),
}


def refusals(texts, suffix, folder):
    """For each text, why its tool refuses it. Empty if it takes it."""
    ask, is_installed = LOADERS[suffix]
    if not is_installed:
        pytest.skip(f"the tool for {suffix} is not installed")
    paths = []
    for number, text in enumerate(texts):
        name = re.search(r"grammar\s+(\w+)\s*;", text)
        paths.append(path := Path(folder, f"load-{number}", f"{name[1] if name else 'G'}{suffix}").absolute())
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return list(ask(paths, folder))
