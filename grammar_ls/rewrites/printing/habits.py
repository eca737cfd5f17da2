"""How the author of a file writes: brackets, the empty string, names and comments."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, pairwise
from string import ascii_uppercase

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.rewrites.lifting import EMPTY_REMARK
from grammar_ls.syntax.cutting.regions import COMMENT_CLOSERS
from grammar_ls.syntax.document import Definition
from grammar_ls.syntax.features.mentions import Role
from grammar_ls.syntax.features.notation import ARROWS
from grammar_ls.syntax.reading.words import stays_whole
from grammar_ls.syntax.tokens import OPERAND_ENDS, Bounds, Kind, Token
from grammar_ls.syntax.tree import CharSet, Empty, Literal, Name
from grammar_ls.text.lines import LINE_END, prevailing_line_end
from grammar_ls.work.lazy_property import lazy_property

_SAMPLE, _SAMPLE_OF_RULES = 20_000, 200
_LEAST_REPEATED_HEADS = 3
_LEAST_PLAIN_RULES = 10
_LEAST_BLANKS = 2
_MOSTLY = 4
_OPERATORS = (Kind.OPEN, Kind.POSTFIX, Kind.PREFIX)


def _opens(token: Token, bracket: str) -> bool:
    return token.kind is Kind.OPEN and token.text.endswith(bracket)


class Habits:
    def __init__(self, snapshot: Snapshot) -> None:
        self.document = document = snapshot.document
        self.notation = document.notation
        self.style = document.notation.dialect.style
        self._outside = snapshot.outside
        self._references = snapshot.references
        self._between_items: dict[int, str] = {}
        self._paddings: dict[tuple[str, int | None], str] = {}

    @lazy_property
    def line_end(self) -> str:
        return prevailing_line_end(self.document.text)

    def _tokens(self) -> Iterator[tuple[int, Token, Token]]:
        """Neighbouring tokens of the rule bodies, with their piece's offset."""
        for definition in self.document.definitions:
            tokens = definition.piece.tokens
            for before, token in pairwise(tokens):
                yield definition.offset, before, token

    @lazy_property
    def _operator_tokens(self) -> list[Token]:
        return [token for _, _, token in self._tokens() if token.kind in _OPERATORS]

    @lazy_property
    def _operators(self) -> Counter[tuple[str, Bounds | None]]:
        """How often each bracket and operator is used, with its meaning. `:?` counts as `?`."""
        return Counter((token.text.removeprefix(":"), token.bounds) for token in self._operator_tokens)

    @lazy_property
    def _before_postfix(self) -> str:
        """The colon of `x:?`, if most operators have one."""
        votes = Counter(token.text[0] == ":" for token in self._operator_tokens if token.kind is Kind.POSTFIX)
        return ":" if votes[True] > votes[False] else ""

    @lazy_property
    def is_extended(self) -> bool:
        """Whether the file is EBNF, so that groups and loops belong in it."""
        notation = self.notation
        # The only operator of a plain file may be a terminal that lacks its quotes.
        has_operators = (
            token.kind in _OPERATORS and definition.name not in self.document.doubts and not definition.rule.damaged
            for definition in self._definitions_that_set_the_style()
            for token in definition.piece.tokens
        )
        brackets = (token for _, _, token in self._tokens() if token.text in ("[", "{"))
        if self.has_only_literal_parentheses and all(token.kind is Kind.ATOM for token in brackets):
            return False
        if self.style.groups == "always" or any(has_operators):
            return self.style.groups != "never"
        if notation.bare_symbols or notation.angle_names or notation.operator in ARROWS or notation.templates:
            return False
        return notation.operator == "=" or self.document.suffix == ".ebnf"

    def _definitions_that_set_the_style(self) -> Iterator[Definition]:
        """A long file of plain BNF stays so, though it has tokens such as `[0-9]+`."""
        definitions = self.document.definitions
        is_long_bnf = self.notation.angle_names and len(definitions) >= _LEAST_PLAIN_RULES
        for definition in definitions:
            if not (is_long_bnf and any(type(token.node) is CharSet for token in definition.piece.tokens)):
                yield definition

    @lazy_property
    def has_only_literal_parentheses(self) -> bool:
        """A new `( ... )` would look like the unquoted terminals."""
        if self.notation.round != "guessed":
            return self.notation.round == "literal"
        may_be_text = self.notation.bare_symbols and self.style.groups != "always"
        tokens = (token for one in self._definitions_that_set_the_style() for token in one.piece.tokens)
        return may_be_text and {token.kind for token in tokens if token.text == "("} == {Kind.ATOM}

    @lazy_property
    def _prefers_brackets(self) -> bool:
        postfix = sum(times for (text, _), times in self._operators.items() if text in "?*+")
        brackets = sum(times for (text, bounds), times in self._operators.items() if text in "[{" and bounds)
        if postfix or brackets:
            return brackets > postfix
        return self.notation.square == "option" and (self.notation.operator == "=" or self.notation.angle_names)

    @lazy_property
    def _has_stars_in_syntax(self) -> bool:
        """The one of `[a-z]*` is a habit of patterns."""
        rules = (definition.piece.tokens for definition in self.document.definitions)
        plain = (tokens for tokens in rules if not any(type(token.node) is CharSet for token in tokens))
        return any(token.kind is Kind.POSTFIX and token.text == "*" for tokens in plain for token in tokens)

    @property
    def has_plus(self) -> bool:
        return (
            (1, None) in self.style.own_brackets
            or self._operators["+", (1, None)] > 0
            or self.brackets((0, None))[1] in (")*", "):*")
        )

    def brackets(self, bounds: Bounds) -> tuple[str, str]:
        """What goes round a new group. Parentheses are left out where an operator has a single operand."""
        notation, used = self.notation, self._operators
        is_standard_sql = notation.curly == "group" and not notation.attributes
        if bounds in self.style.own_brackets:
            return self.style.own_brackets[bounds]
        if bounds == (1, 1):
            return ("{", "}") if is_standard_sql and used["{", None] >= used["(", None] else ("(", ")")
        if notation.curly == "operand":
            return ("{", "}?" if bounds[1] else "}+" if bounds[0] else "}*")
        if bounds == (0, 1):
            balance = used["[", bounds] - used["?", bounds]
            in_brackets = is_standard_sql or balance > 0 or (not balance and self._prefers_brackets)
            return ("[", "]") if in_brackets else ("(", f"){self._before_postfix}?")
        if bounds[0]:
            return ("(", f"){self._before_postfix}+")
        if is_standard_sql:
            return ("[ {", "}... ]")
        balance = used["{", bounds] - used["*", bounds]
        # Who has both for loops, and nothing for options, may mean an option by the braces.
        if not (used["[", (0, 1)] or used["?", (0, 1)]) and self._has_stars_in_syntax:
            balance = -1
        in_braces = balance > 0 or (not balance and self._prefers_brackets and notation.curly == "repeat")
        return ("{", "}") if in_braces else ("(", f"){self._before_postfix}*")

    def _gap(self, offset: int, before: Token, token: Token) -> str | None:
        """A space or nothing. A line break shows neither."""
        gap = self.document.text[offset + before.end : offset + token.start]
        return None if LINE_END.search(gap) else " " * bool(gap)

    def _usual_gap(self, applies: Callable[[Token, Token], bool]) -> str | None:
        """Each rule has one vote, so that a single line such as `0|1|2|3` does not speak for the file."""
        votes: dict[tuple[int, str], None] = {}
        for offset, before, token in islice(self._tokens(), _SAMPLE):
            if applies(before, token) and (gap := self._gap(offset, before, token)) is not None:
                votes[offset, gap] = None
        return Counter(gap for _, gap in votes).most_common(1)[0][0] if votes else None

    @lazy_property
    def before_terminator(self) -> str:
        return self._usual_gap(lambda _, token: token.kind is Kind.TERMINATOR) or ""

    @lazy_property
    def ends_short_rules_on_their_line(self) -> bool:
        """Whether a rule whose body is one line has its terminator there, wherever longer rules have theirs."""
        votes: Counter[bool] = Counter()
        for one in islice(self.document.definitions, _SAMPLE_OF_RULES):
            body, text = one.span(one.rule.body), self.document.text
            if one.rule.terminator and not LINE_END.search(text, *body):
                votes[LINE_END.search(text, body.end, one.extent.end) is None] += 1
        return votes[True] > votes[False]

    @lazy_property
    def lists_vertically(self) -> bool:
        """Whether nearly all rules with several alternatives give each a line of its own."""
        votes: Counter[bool] = Counter()
        for one in islice(self.document.definitions, _SAMPLE_OF_RULES):
            rows = [one.span(row) for row in one.rule.body.alternatives[:2]]
            if len(rows) == 2:
                votes[LINE_END.search(self.document.text, rows[0].end, rows[1].end) is not None] += 1
        return votes[True] > _MOSTLY * max(votes[False], 1)

    @lazy_property
    def has_no_bars_but_heads(self) -> bool:
        """Whether each alternative has a head of its own, though the notation does not call for that."""
        definitions = self.document.definitions
        is_repeated = len(definitions) >= len(self.document.rules) + _LEAST_REPEATED_HEADS
        return is_repeated and all(len(one.rule.body.alternatives) == 1 for one in definitions)

    def padding(self, bracket: str, owner: Definition | None) -> str:
        """The space inside a bracket. Many write `{ a }` but `(a | b)`, and a rule may differ from its file."""
        key = bracket, owner.offset if owner else None
        if key not in self._paddings:
            self._paddings[key] = self._padding_in(owner, bracket) if owner else self._usual_padding(bracket)
        return self._paddings[key]

    def _padding_in(self, definition: Definition, bracket: str) -> str:
        pairs = (pair for pair in pairwise(definition.piece.tokens) if _opens(pair[0], bracket))
        gaps = {self._gap(definition.offset, *pair) for pair in pairs} - {None}
        return (gaps.pop() or "") if len(gaps) == 1 else self.padding(bracket, None)

    def _usual_padding(self, bracket: str) -> str:
        gap = self._usual_gap(lambda before, _: _opens(before, bracket))
        if gap is None:
            gap = self._usual_gap(lambda before, _: before.kind is Kind.OPEN)
        return " " if gap is None else gap

    @lazy_property
    def bar(self) -> str:
        marks = {token.text for _, _, token in islice(self._tokens(), _SAMPLE) if token.kind is Kind.BAR}
        mark = self.style.bar or ("/" if marks == {"/"} else "|")
        gap = self._usual_gap(lambda before, token: token.kind is Kind.BAR and before.kind is Kind.ATOM)
        return mark if gap == "" else f" {mark} "

    @lazy_property
    def between_items(self) -> str:
        if self.notation.plus_joins and not self.notation.commas:
            return " + "
        if self.notation.commas:
            before = self._usual_gap(lambda _, token: token.kind is Kind.COMMA) or ""
            return before + "," + ("" if self._usual_gap(lambda token, _: token.kind is Kind.COMMA) == "" else " ")
        gap = self._usual_gap(lambda before, token: before.kind is token.kind is Kind.ATOM)
        return "" if gap == "" and self._may_run_together() else " "

    def between_items_in(self, definition: Definition) -> str:
        """A rule may have commas where its file has none, or the other way round."""
        if definition.offset not in self._between_items:
            self._between_items[definition.offset] = self._between_items_of(definition.piece.tokens)
        return self._between_items[definition.offset]

    def _between_items_of(self, tokens: Sequence[Token]) -> str:
        has_commas = any(token.kind is Kind.COMMA for token in tokens)
        has_none = any(one.kind in OPERAND_ENDS and two.kind in (Kind.ATOM, Kind.OPEN) for one, two in pairwise(tokens))
        if has_commas in (has_none, self.notation.commas) or self.notation.spaced_names or self.notation.plus_joins:
            return self.between_items
        return ", " if has_commas else " "

    @lazy_property
    def bars_lone_alternatives(self) -> bool:
        """Whether even a rule with one alternative opens with a bar."""
        lone = (one for one in self.document.definitions if len(one.rule.body.alternatives) == 1)
        bars = [self.document.text[one.offset : one.span(one.rule.body).start].rstrip().endswith("|") for one in lone]
        return any(bars) or not bars

    def _may_run_together(self) -> bool:
        notation = self.notation
        if notation.angle_names:
            return not notation.bare_symbols
        # In `E -> E+T` no letters meet yet, but `TE'` would be read as it is meant.
        words = (token.text for _, _, token in self._tokens() if isinstance(token.node, Name))
        is_textbook = notation.bare_symbols and notation.operator in ARROWS and self.has_one_letter_names
        return notation.glued or (is_textbook and all(map(stays_whole, words)))

    @lazy_property
    def quote(self) -> str:
        """Empty in a file without strings."""
        literals = (token for _, _, token in self._tokens() if isinstance(token.node, Literal))
        quotes = Counter(token.text[0] for token in literals if token.text[0] in "\"'")
        return quotes.most_common(1)[0][0] if quotes else ""

    def unmistakable(self, symbol: str) -> str:
        """A parenthesis that has lost its quotes gets them, since in a new place it would be read as a group's."""
        is_a_slip = symbol in ("(", ")") and not self.notation.bare_symbols and self.notation.round == "guessed"
        return self.quote + symbol + self.quote if is_a_slip else symbol

    @lazy_property
    def _own_empty(self) -> str | None:
        spellings = Counter(token.text for _, _, token in self._tokens() if isinstance(token.node, Empty))
        if spellings:
            return spellings.most_common(1)[0][0]
        remarks = map(self.document.source, self.document.comments)
        return next(filter(EMPTY_REMARK.fullmatch, remarks), None)

    @lazy_property
    def empty(self) -> str:
        """The spelling of the empty string."""
        notation = self.notation
        if self.style.empty is None:
            return ""
        if known := self._own_empty or self.style.empty:
            return known
        if notation.operator == ":" and notation.terminator == ";":
            return "/* empty */"
        if self.quote and not notation.bare_symbols and notation.operator not in ARROWS:
            return self.quote * 2
        # A file that may be in a Western code page could not hold the Greek letter.
        text = self.document.text
        return "epsilon" if not text.isascii() and text.encode("cp1252", "ignore").decode("cp1252") == text else "ε"

    @lazy_property
    def ends_rules_in_a_bar(self) -> bool:
        """Whether a last alternative that is empty is written as nothing. One such rule may be a slip."""
        bodies = (one.rule.body.alternatives for one in self.document.definitions)
        return not self._own_empty and sum(len(rows) > 1 and not rows[-1].items for rows in bodies) >= _LEAST_BLANKS

    def comment(self, content: str) -> str:
        marks = Counter(
            match[0]
            for span in self.document.comments[:200]
            if (match := re.match(r"/\*|\(\*|<!--|//|--(?= )|[#;!%]", self.document.text[span.start : span.start + 4]))
        )
        mark = marks.most_common(1)[0][0] if marks else self.style.comment
        if not marks and self.notation.bare_symbols and mark == "#" and "#" in self.document.text:
            # The file's first such comment would turn its bare `#` into comments too.
            mark = "/*"
        return f"{mark} {content} {COMMENT_CLOSERS.get(mark, '')}".rstrip()

    def spelled(self, name: str) -> str:
        """A reference to a new rule."""
        return f"<{name}>" if self._angles_references else name

    @lazy_property
    def _angles_references(self) -> bool:
        uses = (token.node for _, _, token in self._tokens() if isinstance(token.node, Name))
        return self.notation.angle_names or next((use.angled for use in uses if self.document.resolve(use)), False)

    @lazy_property
    def taken_names(self) -> set[str]:
        """Every word that a new rule must not be called, in lower case where case does not count."""
        names = {use.name for _, use in self._references.strangers}
        for _, piece in self.document.unusual_pieces:
            names.update(token.node.name for token in piece.tokens if isinstance(token.node, Name))
            names.update(mention.name for mention in piece.mentions if mention.role is not Role.CONSTANT)
        names.update(self.document.rules, self._outside.homes)
        if self.notation.bare_words:
            names.update(token.text for _, _, token in self._tokens() if token.kind is Kind.ATOM)
        for _, piece in self.document.unusual_pieces:
            names.update(word for directive in piece.directives for word in re.findall(r"\w+", directive.text))
        return {name.lower() for name in names} if self.notation.ignore_case else names

    @lazy_property
    def names_in_lower_case(self) -> set[str]:
        return set() if self.has_one_letter_names else {name.lower() for name in self.document.rules}

    def names_from(self, stem: str, pattern: str) -> Iterator[str]:
        """Names for a rule made from `stem`, best first. `pattern` is like `* tail`, with `*` for the stem."""
        notation = self.notation
        letters = notation.operator in ARROWS and not notation.angle_names and self.has_one_letter_names
        if notation.glued or (pattern.split()[-1] in ("tail", "rest") and (letters or self._prime)):
            base = stem.rstrip("'")
            yield from (base + "'" * primes for primes in range(1, 4))
            if notation.glued:
                yield from ascii_uppercase
                yield from (f"{letter}{digit}" for letter in stem[0] + ascii_uppercase for digit in range(1, 10))
        last_word = pattern.split()[-1]
        if last_word in ("rest", "suffix"):
            stem = re.sub(r"(?<=\w)(?:[-_ ](?:rest|base)|Rest|Base|_REST|_BASE)\d*$", "", stem)
        name = self._joined([stem.rstrip("'#") if word == "*" else word.rstrip("'#") for word in pattern.split()], stem)
        yield name
        yield from (f"{name}{number}" for number in count(2))

    @lazy_property
    def is_an_exercise(self) -> bool:
        """In a textbook's notation, no rule is worth keeping for its name."""
        return self.notation.bare_symbols and self.notation.operator in ARROWS and not self.notation.angle_names

    @lazy_property
    def has_one_letter_names(self) -> bool:
        return all(len(name.rstrip("'0123456789")) == 1 for name in self.document.rules)

    @lazy_property
    def _prime(self) -> bool:
        """As in `E ::= T E'`. A primed rule that uses the plain one is a wider form of it, and no tail."""
        numbers, uses = self._references.numbers, self._references.graph
        pairs = ((numbers.get(name[:-1]), primed) for name, primed in numbers.items() if name.endswith("'"))
        return any(plain is None or primed in uses[plain] or plain not in uses[primed] for plain, primed in pairs)

    @lazy_property
    def _joiner(self) -> str:
        votes = Counter(
            "" if mark.isalpha() else mark
            for name in self.document.rules
            for mark in re.findall(r"(?<=\w)[-_ ]|(?<=[a-z])[A-Z]", name)[:1]
        )
        if votes:
            return votes.most_common(1)[0][0]
        if all(name.istitle() and len(name) > 2 for name in self.document.rules):
            return ""
        return self.style.joiner

    def _joined(self, words: list[str], stem: str) -> str:
        own = re.search(r"(?<=\w)[-_ ]", stem)
        is_upper_case = stem.isupper() and len(stem.rstrip("'0123456789")) > 1
        joiner = own[0] if own else "" if re.search("[a-z][A-Z]", stem) else self._joiner
        if is_upper_case:
            return (joiner or "_").join(words).upper()
        if not joiner:
            name = "".join(word[0].upper() + word[1:] for word in words)
            return name if stem[0].isupper() else name[0].lower() + name[1:]
        return joiner.join(words)
