"""Every dialect. Each name is a module of this folder, which defines `DIALECT`."""

from importlib import import_module

from grammar_ls.syntax.detection.signs import KnownDialect

#: Of two that a text points to equally, the earlier wins.
_MODULES = (
    # Families of hand-written notations
    "arrow",
    "sql",
    "bnf",
    "wirth",
    "iso",
    "colon",
    "w3c",
    # Standards and tools
    "instaparse",
    "nearley",
    "tatsu",
    "grammarkit",
    "gbnf",
    "abnf",
    "tree_sitter",
    "lark",
    "unicc",
    "yacc",
    "gocc",
    "gold",
    "pegen",
    "antlr",
    "pest",
    "peggy",
)

_ALL: list[KnownDialect] = [import_module(f"{__package__}.{module}").DIALECT for module in _MODULES]
DIALECTS = {dialect.name: dialect for dialect in _ALL}
BY_OTHER_SUFFIX = {suffix: dialect for dialect in _ALL for suffix in dialect.other_suffixes}
#: Of a file that resembles no family, or cannot be read.
FALLBACK = DIALECTS["bnf"]
#: The files that a search of a folder finds.
SUFFIXES = tuple(dict.fromkeys([".bnf", ".ebnf", *sorted(dialect.suffix for dialect in _ALL if dialect.suffix)]))
#: For each mark of a fence in Markdown, the dialect that it fixes. A family of notations is still detected.
FENCE_MARKS = dict.fromkeys(("grammar", "ebnf", "peg"), "auto") | {
    mark: "auto" if dialect.resembles else dialect.name
    for dialect in _ALL
    if dialect.fence_names is not None
    for mark in (dialect.name, *dialect.fence_names)
}
#: What a grammar can be converted to.
WRITABLE = {dialect.name: dialect for dialect in _ALL if dialect.style.operator}
