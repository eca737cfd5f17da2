"""How are names written?"""

import re
from collections.abc import Collection

from grammar_ls.syntax.cutting.heads import ANGLE_NAME, WORD
from grammar_ls.syntax.detection.survey import Survey
from grammar_ls.syntax.skeleton import STRING
from grammar_ls.work.lazy_pattern import lazy_pattern

#: `E' ->`
_PRIMED_HEAD = lazy_pattern(r"\n[ \t]*+(?:\d+[.)] *)?\w++['’]+[ \t]*(?::*=|-+>|[→⟶⇒:])")
#: `<name> ::=`
_ANGLE_HEAD = lazy_pattern(r"\n[ \t]*+<\w[^<>\n]*>\s*(?::*=|-+>|[→⟶⇒])")
#: `E`, `E'` or `E1`
_ONE_LETTER = lazy_pattern(r"[A-Z](?:'*|\d)")
#: `Stop` is a word, where `Saaa` is four symbols.
_CAPITALISED_WORD = r"[A-Z][a-z]{3,}"


#: `[list item] =`, `list(item) ::=` or `list<item> ::=`
_TEMPLATE_HEAD = r"(?m)^ ?(?:\[(\w+)(?: \w+)+\]|([\w-]+)[(<][\w$.]+(?:, ?[\w$.]+)*[)>])\s*"


#: `<list(item)> ::=` or `<list item> ::=`
_ANGLED_TEMPLATE_HEAD = r"(?m)^ ?<([\w-]+)(?: \w+|\([\w, ]+\))>\s*"


#: `List[item] -> item+`. Only its use in the body tells a parameter from a type or a flag.
_SQUARE_TEMPLATE = r"(?m)^ ?(\w+)\[([a-z]\w*)[\w, ]*\][ \t]*{}.*\b\2\b"


#: `[Digit] ::=`, which describes a token that is used as `[Digit]`
_BRACKETED_HEAD = r"(?m)^ ?\[([A-Za-z]\w+)\][ \t]*"


#: Menhir's standard rules with parameters. Some of the names tell that the others are meant so too.
_MENHIR_ONLY = lazy_pattern(r"(?:separated|nonempty)_list\(")
_MENHIR = lazy_pattern(
    r"\b((?:separated_)?(?:nonempty_)?(?:list|pair)|(?:[il]|b)?option|delimited|preceded|terminated)\("
)


def templates(survey: Survey) -> frozenset[str]:
    """The rules that take parameters. One that is never used with arguments has only a note on its head."""
    heads = re.findall(_TEMPLATE_HEAD + re.escape(survey.operator), survey.bones)[:50]
    names = {before or after for before, after in heads}
    used = {name for name in names if len(re.findall(rf"\[{name} |\b{name}[(<]", survey.bones)) > 1}
    if _MENHIR_ONLY.search(survey.bones):
        used.update(_MENHIR.findall(survey.bones))
    used.update(name for name, _ in re.findall(_SQUARE_TEMPLATE.format(re.escape(survey.operator)), survey.bones)[:50])
    if survey.names:
        used.update(re.findall(_BRACKETED_HEAD + re.escape(survey.operator), survey.bones)[:200])
    angled = re.findall(_ANGLED_TEMPLATE_HEAD + re.escape(survey.operator), survey.bones)[:50]
    return frozenset(used.union(name for name in angled if re.search(rf"<{name}[ (][<{STRING}]", survey.bones)))


def has_angle_tokens(survey: Survey) -> bool:
    """`sum = term '+' <number>`: rules are used without brackets, and most names in brackets are no rule."""
    if survey.is_angled or "<" not in survey.code:
        return False
    angled = set(re.findall(r"<([\w-]+)>", survey.code))
    bare = set(re.findall(WORD, re.sub(ANGLE_NAME, " ", survey.code))) & survey.defined
    return len(angled) > max(2, 3 * len(angled & survey.defined)) and len(bare) * 2 > len(survey.defined)


def has_primes(text: str) -> bool:
    return _PRIMED_HEAD.search(text) is not None


def has_angle_heads(text: str) -> bool:
    return _ANGLE_HEAD.search(text) is not None


def has_spaced_names(survey: Survey, is_punctuated: bool) -> bool:
    """`if statement = ...`. With no commas or terminators, such a head may be prose, so it must be used too."""
    phrases = [name for name in survey.names if name[0] != "<" and len(name.split()) > 1]
    if is_punctuated or len(phrases) * 2 > len(survey.names):
        return bool(phrases)
    return any(survey.bones.count(phrase) > 1 for phrase in phrases[:20])


def are_letters(names: Collection[str]) -> bool:
    return all(_ONE_LETTER.fullmatch(name) for name in names)


def are_glued(survey: Survey) -> bool:
    """`S -> iEtS`: rules have one-letter names, and some word runs one of them together with other letters."""
    if survey.is_angled or not are_letters(survey.defined):
        return False
    initials = {name[0] for name in survey.defined}
    for word in re.findall(r"[\w']{2,}", survey.code.replace("′", "'").replace("’", "'")):
        capitals = {letter for letter in word if letter.isupper()}
        if capitals and capitals <= initials and not _ONE_LETTER.fullmatch(word):
            return not re.fullmatch(_CAPITALISED_WORD, word) or len(set(word)) < 4
    return False
