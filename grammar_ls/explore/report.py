"""One self-contained page about a grammar. It has no script, and all of the grammar's text is escaped."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from grammar_ls.analysis.snapshot import Snapshot
from grammar_ls.checks.model import Finding
from grammar_ls.checks.parse_trees import symbol_text
from grammar_ls.explore.diagrams import railroad_svg, tree_svg
from grammar_ls.grammar.model import END, members
from grammar_ls.ide.hover import comment_of, cut_set
from grammar_ls.text.lines import ColumnUnit
from grammar_ls.text.wording import counted, printable
from grammar_ls.work.pausing import pause_point

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_MOST_TERMINALS = 40
#: A larger table is shown rule by rule.
_MOST_ROWS, _MOST_COLUMNS = 80, 40
_OPEN_UP_TO = 30


def report(snapshot: Snapshot, title: str, findings: list[Finding], unit: ColumnUnit = "utf-32") -> str:
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>\n"
        + "\n".join(_Page(snapshot, findings, unit).parts(title))
        + "\n</body>\n</html>\n"
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _code(text: str) -> str:
    return f"<code>{_text(text)}</code>"


def _prose(message: str) -> str:
    return "<br>".join(re.sub(r"`(.+?)`(?!\w)", r"<code>\1</code>", _text(line)) for line in message.split("\n"))


class _Page:
    def __init__(self, snapshot: Snapshot, findings: list[Finding], unit: ColumnUnit) -> None:
        self.snapshot = snapshot
        self.unit = unit
        self.findings = [finding for finding in findings if finding.severity != "hint"]
        view = snapshot.view
        self.choices: dict[int, list[int]] = {}
        for symbol, owner in enumerate(snapshot.grammar.owners):
            if view.is_syntax[symbol]:
                self.choices.setdefault(owner, []).append(symbol)
        self.columns = 0
        for symbol in (symbol for symbols in self.choices.values() for symbol in symbols):
            self.columns |= snapshot.prediction.first[symbol] | (
                snapshot.follow(symbol) if view.nullable[symbol] else 0
            )
        self.has_one_table = (
            sum(map(len, self.choices.values())) <= _MOST_ROWS and self.columns.bit_count() <= _MOST_COLUMNS
        )

    def parts(self, title: str) -> Iterator[str]:
        snapshot = self.snapshot
        yield f"<h1>{_text(title)}</h1>"
        facts = [
            counted(len(snapshot.grammar.names), "rule"),
            f"notation {_code(snapshot.document.notation.dialect.name)}",
            *(f"start {self.link(name)}" for name in snapshot.start_names),
            "LL(1)" if snapshot.is_ll1 else "not LL(1)",
        ]
        yield f'<p class="facts">{" · ".join(facts)}</p>'
        yield from (f'<p class="facts">{_prose(shortfall)}.</p>' for shortfall in snapshot.shortfalls)
        yield from self.folded("Findings", len(self.findings), f"<ul>{''.join(map(self.finding, self.findings))}</ul>")
        yield from self.folded(
            "Index", len(snapshot.grammar.names), f"<nav>{' '.join(map(self.link, snapshot.grammar.names))}</nav>"
        )
        ambiguous = [finding for finding in self.findings if finding.trees()]
        yield "<h2>Ambiguities</h2>" * bool(ambiguous)
        yield from map(self.ambiguity, ambiguous)
        yield "<h2>Rules</h2>" * bool(snapshot.grammar.names)
        yield from map(self.rule, range(len(snapshot.grammar.names)))
        if self.has_one_table and self.choices:
            yield f"<h2>LL(1) table</h2>{self.table()}"

    @staticmethod
    def folded(title: str, count: int, content: str) -> list[str]:
        return [
            f"<details{' open' * (count <= _OPEN_UP_TO)}><summary>{title} ({count:,})</summary>{content}</details>"
        ] * bool(count)

    def attributes(self, name: str) -> dict[str, str]:
        document = self.snapshot.document
        line, character = document.lines.position(document.rules[name][0].head.start, self.unit)
        return {
            "href": f"#rule-{self.snapshot.references.numbers[name]}",
            "data-line": str(line),
            "data-character": str(character),
        }

    def link(self, name: str) -> str:
        attributes = " ".join(f'{key}="{value}"' for key, value in self.attributes(name).items())
        return f"<a {attributes}>{_text(name)}</a>"

    def finding(self, finding: Finding) -> str:
        place = f" in {self.link(finding.rule)}" if finding.rule else ""
        return f'<li><span class="{finding.severity}">{finding.code}</span>{place}: {_prose(finding.message)}</li>'

    def ambiguity(self, finding: Finding) -> str:
        sentence = _code(" ".join(finding.example)) if finding.example else "The empty sentence"
        trees = "".join(f"<figure>{tree_svg(tree)}</figure>" for tree in finding.trees())
        rule = self.link(finding.rule or "")
        return f'<p>{sentence} has two parse trees, which part in {rule}.</p><div class="trees">{trees}</div>'

    def terminals(self, mask: int) -> str:
        _, shown, more = cut_set(self.snapshot, "", mask, _MOST_TERMINALS)
        return (" ".join(map(_code, shown)) or "none") + f" and {more} more" * bool(more)

    def rule(self, rule: int) -> str:
        pause_point()
        snapshot = self.snapshot
        name = snapshot.grammar.names[rule]
        definitions, attributes = snapshot.document.rules[name], self.attributes(name)
        marks = {
            "token": rule in snapshot.tokens.rules,
            "nullable": snapshot.nullable[rule],
            "left-recursive": rule in snapshot.left_recursion.component_of,
            "unreachable": rule not in snapshot.reachable,
            "non-terminating": not snapshot.terminating[rule],
        }
        rows = {
            "FIRST": self.terminals(snapshot.prediction.first[rule]),
            "FOLLOW": self.terminals(snapshot.follow(rule)),
        }
        if users := snapshot.references.users[rule]:
            shown = (self.link(snapshot.grammar.names[user]) for user in users[:_MOST_TERMINALS])
            rows["Used by"] = ", ".join(shown) + " …" * (len(users) > _MOST_TERMINALS)
        comment = comment_of(snapshot.document, definitions[0])
        return "".join(
            [
                f'<section id="rule-{rule}" data-line="{attributes["data-line"]}" ',
                f'data-character="{attributes["data-character"]}">',
                f"<h3>{_text(name)}{''.join(f' <small>{mark}</small>' for mark, holds in marks.items() if holds)}</h3>",
                f'<p class="comment">{"<br>".join(map(_text, comment.splitlines()))}</p>' * bool(comment),
                f'<div class="wide">{railroad_svg(snapshot.document, definitions, self.attributes)}</div>',
                f"<dl>{''.join(f'<dt>{key}</dt><dd>{value}</dd>' for key, value in rows.items())}</dl>",
                "" if self.has_one_table else self.own_table(rule),
                "</section>",
            ]
        )

    def production(self, symbol: int, index: int) -> str:
        rhs = self.snapshot.view.productions[symbol][index]
        return _text(" ".join(symbol_text(self.snapshot, item) for item in rhs[:12]) + " …" * (len(rhs) > 12)) or "ε"

    def row_head(self, symbol: int) -> str:
        grammar = self.snapshot.grammar
        inner = "" if grammar.is_rule(symbol) else f" {_code(symbol_text(self.snapshot, symbol))}"
        return self.link(grammar.names[grammar.owners[symbol]]) + inner

    def table(self) -> str:
        snapshot, prediction = self.snapshot, self.snapshot.prediction
        # The end of the input, which has the first number, goes last as in textbooks.
        columns = sorted(members(self.columns), key=lambda terminal: terminal == END)
        rows = [
            "<tr><td></td>" + "".join(f"<th>{_code(label)}</th>" for label in snapshot.labels(tuple(columns))) + "</tr>"
        ]
        for symbol in (symbol for symbols in self.choices.values() for symbol in symbols):
            predicts = [prediction.predict(symbol, rhs) for rhs in snapshot.view.productions[symbol]]
            cells = [
                f"<td{_CONFLICT * (prediction.conflicts.get(symbol, 0) >> ~terminal & 1)}>"
                + "<br>".join(
                    self.production(symbol, index) for index, mask in enumerate(predicts) if mask >> ~terminal & 1
                )
                + "</td>"
                for terminal in columns
            ]
            rows.append(f"<tr><th>{self.row_head(symbol)}</th>{''.join(cells)}</tr>")
        return f'<div class="wide"><table>{"".join(rows)}</table></div>'

    def own_table(self, rule: int) -> str:
        """The rule's rows of the table: for each alternative, the tokens that choose it."""
        snapshot, prediction = self.snapshot, self.snapshot.prediction
        rows = []
        for symbol in self.choices.get(rule, ()):
            alternatives = snapshot.view.productions[symbol]
            for index, rhs in enumerate(alternatives[:_MOST_ROWS] if len(alternatives) > 1 else ()):
                tokens = prediction.predict(symbol, rhs)
                clash = tokens & prediction.conflicts.get(symbol, 0)
                marked = f"<td{_CONFLICT}>{self.terminals(clash)}</td>" if clash else "<td></td>"
                rows.append(
                    f"<tr><th>{'' if index else self.row_head(symbol)}</th><td>{self.production(symbol, index)}</td>"
                    f"<td>{self.terminals(tokens & ~clash)}</td>{marked}</tr>"
                )
        head = "<tr><th>Choice</th><th>Alternative</th><th>Chosen on</th><th>In conflict on</th></tr>"
        summary = "LL(1) table" + ' <span class="warning">with conflicts</span>' * (rule in snapshot.conflicts_by_rule)
        return (
            f'<details><summary>{summary}</summary><table class="own">{head}{"".join(rows)}</table></details>'
            * bool(rows)
        )


_CONFLICT = ' class="conflict" title="conflict"'
