"""The patterns of XML's pieces. All but the plain ones are lenient: lxml checks what they accept."""

ILLEGAL = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
NAME_CHARACTER = r"[^\x00-,/;-@\[-^`{-\xb6\u2000-\u200b\u2010-\u202f\u3000]"
NAME = rf"(?![0-9.-]){NAME_CHARACTER}+"
_BLANK = r"[ \t\r\n]"
_ATTRIBUTE = rf"""{_BLANK}+{NAME}{_BLANK}*={_BLANK}*(?:"[^<"]*"|'[^<']*')"""

START_TAG = rf"<({NAME})(?:{_ATTRIBUTE})*{_BLANK}*/?>"
END_TAG = rf"</({NAME}){_BLANK}*>"
BROKEN_TAG = rf"<[ \t]*(/?)[ \t]*({NAME})?([^<>]*>)?"
LEAF_WITHOUT_BRACKET = r"<(name|exec|int|string|char|float|stack)(?=[^<>]*</\1>)"
DOCTYPE_DECLARATION = r"""(?sx)
    <!DOCTYPE (?>[^\[<>"']+ | "[^"]*" | '[^']*')*
    (?: \[ (?>[^\]<"']+ | <!--.*?--> | <\?.*?\?> | <(?!!--|\?) | "[^"]*" | '[^']*')* ] \s* )? >"""

# What needs a closer look in character data.
SPECIAL_TEXT = rf"&(?:\#([0-9]+);|\#x([0-9a-fA-F]+);|({NAME});)?|]]>|[{ILLEGAL}]"

# The common pieces, after any white space: a leaf with plain text, perhaps in a `value`, or a bare tag.
PLAIN_PIECE = rf"""(?x) {_BLANK}* (
    (<value>)? <(name|exec|int|string|char|float|stack)> ([^<&\]\r{ILLEGAL}]*) </\3> (?(2)</value>)
    | <([a-z]{{1,99}})> | </([a-z]{{1,99}})> | )"""
# The others that need no second opinion, once the scanner has found no fault with them.
OTHER_PLAIN_PIECE = (
    r"""(?s)<[a-z]{1,99} ?/>|<!--.*-->|<\?xml version="1\.0"(?: encoding="(?:UTF|utf)-8")?\?>"""
)
