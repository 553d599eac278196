"""One small program per language, with a variable `total` and a procedure `grow`, for tests to mark."""

import pytest

ONE = "<value><int>1</int></value>"
PROGRAMS = {
    "a.rlc": """\
;; The *sum* so far.
let | total | 0;

goto | grow.push;
printnl | total;
exit;

tag | grow;
    add | total | 1;
    break;
""",
    "a.ldpl": """\
DATA:
    # The *sum* so far.
    total IS NUMBER
PROCEDURE:
    SUB grow
        ADD total AND 1 IN total
    END SUB
    CALL grow
    DISPLAY total LF
""",
    "a.lcl": """\
// The *sum* so far.
fn grow total do
    total 1 +
end
1 grow .
""",
    "xml.l": f"""\
<root>
  <!-- The *sum* so far. -->
  <var><name>total</name>{ONE}</var>
  <func>
    <name>grow</name>
    <body>
      <add><name>total</name>{ONE}</add>
    </body>
  </func>
  <exec>grow</exec>
  <var><name>s</name><name>total</name></var>
  <exec>puts</exec>
</root>
""",
    "a.l": """\
outputFile := "str.out"
grow total <- {
    total + 1
}
write grow(1)
""",
}

each_language = pytest.mark.parametrize("name", PROGRAMS)
shared_loop = pytest.mark.asyncio(loop_scope="session")


def marked(name, word, cursor=-1, only=None):
    """The program with the cursor in one occurrence of the word, and marks on all or `only` one of them."""
    first, *rest = PROGRAMS[name].split(word)
    places = range(len(rest))
    for place in places:
        text = word[0] + "$0" + word[1:] if place == places[cursor] else word
        first += (f"«{text}»" if only is None or place == places[only] else text) + rest[place]
    return first


def declaration(name, word):
    """Which occurrence declares the word."""
    return -1 if (name, word) == ("a.rlc", "grow") else 0
