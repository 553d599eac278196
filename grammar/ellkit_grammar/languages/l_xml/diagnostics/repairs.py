"""L-XML's tokens, for the repair search: whole tags, and the text between them."""

from functools import cache

from ellkit_grammar.kit.repair.lexicon import Lexicon
from ellkit_grammar.languages.l_xml.vocabulary import BUILTINS, ELEMENTS, ENTRIES, LEAVES, OPERATORS

_PATTERN = (
    r"(?P<comment><!--(?s:.*?)-->|<\?.*?\?>)|<[^<>\r\n]*>?|(?P<number>-?[0-9][0-9.e_]*(?=\s*<))"
    r"|(?P<name>[^<\s](?:[^<\r\n]*[^<\s])?)"
)
_SAMPLE = """\
<root>
    <stack>saved</stack>
    <var><name>n</name><value><int>3</int></value></var>
    <func>
        <name>show</name>
        <body>
            <var><name>s</name><value><string>left</string></value></var>
            <exec>puts</exec>
        </body>
    </func>
    <loop>
        <if>
            <eq><name>n</name><value><int>0</int></value></eq>
            <or/>
            <ls><name>n</name><name>least</name></ls>
            <body>
                <exec>break</exec>
            </body>
            <else>
                <exec>show</exec>
            </else>
        </if>
        <sub>
            <name>n</name>
            <value>
                <int>1</int>
            </value>
        </sub>
    </loop>
</root>
"""


@cache
def lexicon() -> Lexicon:
    paired = [tag for tag in ELEMENTS if tag.isalpha() and tag not in OPERATORS]
    tags = {f"<{slash}{tag}>": tag for tag in paired for slash in ("", "/")}
    return Lexicon(
        _PATTERN,
        entries=ENTRIES,
        words=[*tags, *(f"<{tag}/>" for tag in OPERATORS), *BUILTINS],
        closers=[f"</{tag}>" for tag in paired],
        lines=[token for token, tag in tags.items() if tag not in LEAVES],
        sample=_SAMPLE,
        may_lack=_may_lack,
    )


def _may_lack(text: str, token: str) -> bool:
    """A tag can be missing only where its partners outnumber it."""
    if not token.startswith("<") or token.endswith("/>"):
        return True
    partner = token.replace("/", "") if "/" in token else token.replace("<", "</")
    return text.count(partner) > text.count(token)
