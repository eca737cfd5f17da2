"""What a file in `notations` can say about one notation or tool. Other code asks for these facts, never for a name."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from grammar_ls.syntax.features.mentions import Mention
from grammar_ls.syntax.features.own_tokens import OwnToken
from grammar_ls.syntax.features.style import Style
from grammar_ls.syntax.tokens import Token
from grammar_ls.syntax.tree import Node
from grammar_ls.text.edits import Span


class Import(NamedTuple):
    #: As it is written, and where.
    module: str
    span: Span
    #: From the importing file's folder.
    file: str
    #: For each name that is taken, where it is written and what it is called here. None if all are taken.
    names: tuple[tuple[str, Span, str], ...] | None = None
    #: Whether the tool also looks in places that we cannot know.
    may_be_elsewhere: bool = False


class Spelling(NamedTuple):
    """What it can read that other notations cannot."""

    tokens: tuple[OwnToken, ...] = ()
    #: Words that may stand before a rule's name, as `private` does.
    modifiers: tuple[str, ...] = ()
    #: The operator that adds alternatives to an earlier rule.
    adding_operator: str = ""
    #: The modifiers that do so, and that put a rule in the place of an earlier one.
    adding_mark: str = ""
    replacing_mark: str = ""
    #: A pattern for a whole directive, from the start of its line.
    directive: str = ""
    #: Whether its files borrow the comments, directives, regular expressions and prose of other notations.
    borrows: bool = True
    #: Where strings ignore case unless told otherwise, what goes before a string that does not.
    exact_case_mark: str = ""
    #: A second mark that separates alternatives, even at the start of a line.
    other_bar: str = ""
    #: A pattern for the names that it allows, and the same in words.
    legal_name: tuple[str, str] = ("", "")
    #: The names that no rule or token may have.
    reserved: frozenset[str] = frozenset()


IDENTIFIER = (r"[^\W\d]\w*", "letters, digits and underscores")


class Declarations(NamedTuple):
    """The words that open a directive. By default they are yacc's, which many hand-written files borrow."""

    start: tuple[str, ...] = ("%start",)
    tokens: tuple[str, ...] = ("%token", "%term")
    precedence: tuple[str, ...] = ("%left", "%right", "%nonassoc", "%precedence")
    #: Every rule below one of these is a token.
    token_section: tuple[str, ...] = ("@terminals",)
    #: On a rule's head: the mark of the start rule, and those of rules that the tool uses by itself.
    start_mark: str = ""
    entry_marks: tuple[str, ...] = ()
    #: Patterns for the text of a rule that needs no user, and for the names that the tool defines.
    entry_rule: str = "(?!)"
    builtin_name: str = "(?!)"
    #: The names that mean something to the tool, whether or not the file defines them.
    special_names: tuple[str, ...] = ()
    #: The rules that need no definition, by their names in upper case. The offsets in their trees mean nothing.
    builtins: Mapping[str, Node] = {}
    #: Patterns for the tokens that it can import from its own library.
    library: Mapping[str, str] = {}
    #: Whether a program names the starts, if no rule has the usual name.
    has_many_starts: bool = False
    #: Whether the tool only warns of a token that has no rule.
    takes_unknown_tokens: bool = False
    #: How a token is declared, and how one of the library is, with `{}` for its name.
    token_line: str = ""
    import_line: str = ""
    #: Whether the tool looks for the start rule by its usual name alone.
    needs_start_name: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Dialect:
    name: str
    #: Values for fields of `Notation`. They hold whatever the evidence, once it is recognised or set.
    fixes: Mapping[str, Any] = field(default_factory=dict)
    #: The extension of its files, if a search of a folder is to find them.
    suffix: str = ""
    #: Other extensions that tell it for certain. A search finds them only when asked.
    other_suffixes: tuple[str, ...] = ()
    #: What else tells it for certain, whatever the extension.
    signature: str = ""
    #: Other names that mark a fence in Markdown. None if not even its own does, as it is also a language's.
    fence_names: tuple[str, ...] | None = ()
    #: The other files that a text takes rules or tokens from.
    imports: Callable[[str], Iterable[Import]] | None = None
    #: The names in the declarations, actions and annotations of a piece, given its text and tokens.
    mentions: Callable[[str, list[Token]], Iterable[Mention]] | None = None
    #: Its modules in `refusals` and in `lexical.notations`, which need a whole document. They are loaded on demand.
    errors: str = ""
    lexing: str = ""
    #: The codes of the other findings that its tool refuses.
    refuses: tuple[str, ...] = ()
    #: What a use of a template stands for, given `Notation.template_rules` and the use's text.
    instance: Callable[[tuple[str, ...], str], Node | None] | None = None
    #: More fixes, for a file whose extension or setting names it.
    when_named: Mapping[str, Any] = field(default_factory=dict)
    #: Further fields of `Notation`, which depend on what the whole text declares.
    declared: Callable[[str], Mapping[str, Any]] | None = None
    spelling: Spelling = field(default_factory=Spelling)
    declarations: Declarations = field(default_factory=Declarations)
    style: Style = field(default_factory=Style)

    @property
    def is_family(self) -> bool:
        """Of hand-written notations, whose features are all guessed."""
        return False

    @property
    def is_recognised(self) -> bool:
        """By its marks, in a file of any extension."""
        return False
