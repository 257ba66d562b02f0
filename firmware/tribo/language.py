"""Marks the panel's words. The build writes the rig's language in place of each mark.

So a board pays nothing for a look-up, and the source, as it stands, speaks English.
"""

TRANSLATED = ""  # before the key of a translated phrase; the build makes it ">"


def tr(text: str, context: str = "") -> str:
    """Both are literals. The context tells apart two meanings of the same English."""
    return text


def tr_count(one: str, many: str, count: int) -> str:
    """The form that goes with the count. Both are literals."""
    return many if plural_form(count) else one


def plural_form(n: int) -> int:
    """The build writes the catalogue's rule here."""
    return n != 1


def phrase_table(lines: str, panel_only: str = "") -> "tuple[str, ...]":
    """Of lines `key|English`. The build adds `>key|translation`, and cuts it into pieces.

    Link and log never say those that are `panel_only`, so the build then drops their English.
    """
    return (lines + panel_only,)
