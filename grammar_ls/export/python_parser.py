"""Writes a parser in Python: the grammar's tables, and the source of the runtime that runs them."""

import ast
from collections.abc import Iterator
from pathlib import Path
from string import Template

from grammar_ls import runtime
from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.export.descent import Descent, as_ll1
from grammar_ls.export.python_text import literal, raw, wrapped
from grammar_ls.grammar.written_patterns import expression_of
from grammar_ls.lexical.tokens import LexicalToken
from grammar_ls.lexical.translation import UNMATCHABLE
from grammar_ls.lexical.writing import as_pattern, exactly
from grammar_ls.parsing.compiling import Compiled
from grammar_ls.parsing.ordered import CompiledInOrder
from grammar_ls.parsing.trying import CannotTry, compiled_for, rule_to_try
from grammar_ls.rewrites.draft import Refused
from grammar_ls.runtime.expressions import Unmatchable, string
from grammar_ls.runtime.scanning import Matcher
from grammar_ls.text.wording import printable, quoted

_SHARED_MODULES = ("characters", "expressions", "patterns", "automata", "scanning", "results", "trees", "language")
#: A larger table would make a file that loads more slowly than the general parser runs.
_MOST_MOVES = 300_000


def python_parser(original: Snapshot) -> str:
    try:
        rule_to_try(original, None)
        ll1 = as_ll1(original)
        snapshot = ll1 or original
        return _Generator(compiled_for(snapshot, snapshot.start.rules[0]), is_ll1=ll1 is not None).text()
    except CannotTry as reason:
        raise Refused(str(reason)) from None
    except Unmatchable as reason:
        raise Refused(f"a token cannot be matched: {reason}") from None


def _template(name: str) -> Template:
    return Template(Path(__file__).with_name(f"{name}_template.py.txt").read_text("utf-8"))


class _Generator:
    def __init__(self, compiled: Compiled | CompiledInOrder, is_ll1: bool) -> None:
        self.compiled = compiled
        self.is_ll1 = is_ll1
        self.modules = list(_SHARED_MODULES)
        #: By name: the patterns of tokens and of what is skipped, and the expressions of those that have none.
        self.tokens: dict[str, str] = {}
        self.ignored: dict[str, str] = {}
        self.spelled: dict[str, str] = {}
        self.keywords: list[str] = []
        self._names: dict[object, str] = {}

    def text(self) -> str:
        compiled = self.compiled
        tables = "\n".join([*self.readings(), *self.engines(), *self.language()])
        descent = Descent(compiled) if self.is_ll1 and isinstance(compiled, Compiled) else None
        gaps = [*filter(None, [compiled.plans[0].spaces.removesuffix("*")]), *self.ignored.values()]
        imports, source = _runtime_source(self.modules)
        return _template("parser").substitute(
            imports="\n".join(imports),
            tokens="".join(f"\n    {literal(name)}: {raw(pattern)}," for name, pattern in self.tokens.items()),
            ignored="".join(f"\n    {literal(name)}: {raw(pattern)}," for name, pattern in self.ignored.items()),
            keywords="\n".join(wrapped("", "{", self.keywords, "}", 21)) if self.keywords else "set()",
            skipped=raw(f"(?:{'|'.join(gaps)})*" * bool(gaps)),
            parser=_template("descent").substitute(methods=descent.methods(), start=descent.start)
            if descent
            else _template("table").substitute(),
            runtime=source,
            spelled="".join(f"\n    {literal(name)}: {text}," for name, text in self.spelled.items()),
            tables=tables,
        )

    def name_of(self, token: LexicalToken) -> str:
        key = (token.label, token.kinds, token.automaton)
        if key not in self._names:
            for label, reason in token.unknowns:
                if reason.startswith(UNMATCHABLE):
                    raise Refused(f"{quoted(label)} {reason}")
            is_its_kind = len(token.kinds) == 1 and self.compiled.plans[0].manner != "ahead"
            name = self.compiled.labels[token.kinds[0]] if is_its_kind else token.label
            while name in self.tokens or name in self.ignored or name in self.spelled:
                name += "'"
            self._names[key] = name
            self.keywords += [literal(name)] * token.is_literal
            if (pattern := _pattern(token)) is None:
                self.spelled[name] = ascii((token.automaton.expression, token.automaton.rules))
            else:
                (self.tokens if token.kinds else self.ignored)[name] = pattern
        return self._names[key]

    def readings(self) -> Iterator[str]:
        yield "_READINGS = ["
        for plan in self.compiled.plans:
            yield f"    Reading({literal(plan.manner)}, ["
            for token in plan.tokens:
                fields = token.matcher._asdict()
                usual = Matcher._field_defaults
                others = (f"{key}={fields[key]!a}" for key in usual if fields[key] != usual[key])
                parts = [f"_automaton({literal(self.name_of(token))})", ascii(token.kinds), *others]
                yield f"        Matcher({', '.join(parts)}),"
            yield f"    ], {raw(plan.spaces)}, {plan.ends}),"
        yield "]"

    def engines(self) -> Iterator[str]:
        compiled = self.compiled
        if isinstance(compiled, CompiledInOrder):
            self.modules.append("ordered_parser")
            start, bodies, *others = compiled.rules
            yield from _rows(
                "_BODIES: dict[int, Expression] = {", [f"{one}: {body!a}" for one, body in bodies.items()], "}"
            )
            yield f"_ENGINES = [ordered_engine(OrderedRules({start}, _BODIES, {', '.join(map(ascii, others))}))]"
            return
        engines, table, general = [], compiled.table, compiled.productions
        if table and (table.has_precedence or sum(map(len, table.moves)) <= _MOST_MOVES):
            self.modules.append("table_parser")
            yield from _rows("_SHAPES: list[tuple[int, int]] = [", list(map(ascii, table.shapes)), "]")
            yield from _rows("_MOVES: list[dict[int, int]] = [", list(map(ascii, table.moves)), "]")
            rows = [
                "[" + ", ".join(f"({number}, {kinds:#x})" for number, kinds in row) + "]" for row in table.reductions
            ]
            yield from _rows("_REDUCTIONS: list[list[tuple[int, int]]] = [", rows, "]")
            engines.append(
                f"table_engine(Table(_SHAPES, _MOVES, _REDUCTIONS, {table.has_precedence}, {table.only_prefers}))"
            )
        if not (table and table.has_precedence):
            self.modules.append("general_parser")
            yield from _rows("_BODIES: list[tuple[int, tuple[int, ...]]] = [", list(map(ascii, general.bodies)), "]")
            yield from _rows("_FIRSTS = [", list(map(hex, general.firsts)), "]")
            yield from _rows(
                "_FOLLOWS = {", [f"{one}: {mask:#x}" for one, mask in (general.follows or {}).items()], "}"
            )
            engines.append(f"general_engine(Productions({general.start}, _BODIES, _FIRSTS, _FOLLOWS))")
        yield from _rows("_ENGINES = [", engines, "]")

    def language(self) -> Iterator[str]:
        language = self.compiled.language()
        yield from _rows(
            "_LABELS: dict[int, str] = {", [f"{n}: {literal(text)}" for n, text in language.labels.items()], "}"
        )
        yield from _rows("_NAMES = {", [f"{n}: {literal(printable(name))}" for n, name in language.names.items()], "}")
        yield from _rows(
            "_PHRASES: dict[int, int] = {", [f"{n}: {mask:#x}" for n, mask in language.phrases.items()], "}"
        )
        yield from _rows("_STRINGS: frozenset[int] = frozenset([", list(map(str, sorted(language.strings))), "])")
        yield "_LANGUAGE = Language(_READINGS, _ENGINES, _LABELS, _NAMES, _STRINGS, _PHRASES)"


def _rows(opening: str, items: list[str], closing: str) -> list[str]:
    return wrapped("", opening, items, closing)


def _pattern(token: LexicalToken) -> str | None:
    """One that both our automata and Python's `re` take."""
    if token.source and "\\p" not in token.source.lower() and expression_of(token.source):
        return token.source
    if token.is_literal and token.string == token.label and token.expression == string(token.label):
        return exactly(token.label)
    pattern = as_pattern(token.automaton)
    return pattern if expression_of(pattern) else None


def _runtime_source(modules: list[str]) -> tuple[list[str], str]:
    """Their imports from the standard library, and all the rest."""
    plain: set[str] = set()
    taken: dict[str, set[str]] = {}
    parts = []
    for module in modules:
        source = Path(runtime.__file__).with_name(f"{module}.py").read_text("utf-8")
        tree = ast.parse(source)
        imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        for node in imports:
            if isinstance(node, ast.Import):
                plain.update(alias.name for alias in node.names)
            elif node.module and not node.module.startswith(("grammar_ls", "__future__")):
                taken.setdefault(node.module, set()).update(alias.name for alias in node.names)
        title = [f"# {line}".rstrip() for line in (ast.get_docstring(tree) or "").splitlines()]
        parts.append("\n".join([*title, *source.splitlines()[imports[-1].end_lineno :]]))
    lines = [f"from {module} import {', '.join(sorted(names))}" for module, names in sorted(taken.items())]
    return [*(f"import {name}" for name in sorted(plain)), *lines], "\n\n\n".join(parts)
