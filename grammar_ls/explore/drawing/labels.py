from grammar_ls.text.wording import printable


def label(text: str, longest: int = 60) -> str:
    """A user's text on one line, in characters that XML allows. It is not yet escaped."""
    text = printable(text).replace(" ", "␣") if not text.strip() else printable(" ".join(text.split()))
    text = text.replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")
    return text if len(text) <= longest else text[: longest - 1] + "…"
