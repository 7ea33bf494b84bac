"""How a name that a user chose appears in what Interlock prints."""


def one_line(text: str) -> str:
    """It must not break a row, steer the terminal, or hold what XML or UTF-8 cannot write."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
