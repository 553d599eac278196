"""Whole programs typed key by key, in an editor that never indents and lets Enter pick from a list."""

import pytest
from lsprotocol import types as lsp

from tests.server.programs import shared_loop
from tests.support.cases import ROOT

pytestmark = shared_loop

INVOKED, TRIGGERED, AGAIN = lsp.CompletionTriggerKind
EXAMPLES = ROOT / "examples"

PROGRAMS = {
    "a.ldpl": """\
DATA:
    n IS NUMBER
    name IS TEXT
    names IS LIST OF TEXT
    repeats IS NUMBER MAP
PROCEDURE:
    SUB greet
        PARAMETERS:
            who IS TEXT
        LOCAL DATA:
            i IS NUMBER
        PROCEDURE:
            FOR i FROM 0 TO n STEP 1 DO
                DISPLAY "IF # " who crlf
            REPEAT
    END SUB

    sub-procedure count
        procedure:
            if n is equal to 1 then # once
                return
            else if n > 2 then
                store 1 in n
            else
                exit
            end if
    end sub-procedure

    SUB short
        ACCEPT name
    END SUB
    PUSH name TO names
    CALL greet WITH name
    CALL short
""",
    "a.lcl": """\
fn ending n do
    n 0 > if // if so
        n
    else
        0 if while 0 do
            1 drop
        end end
        n
    end
end
/* if */ inline fn twice do
    dup +
end
3 while
    dup
do
    ending @r1
    mem !
    .
    !r1 dup mem swap @
end
""",
    "a.l": """\
sum n name <- {
    if n > 0 then { if n > 1 then {
            write "{"
        } else { skip }
    } else {
        skip
    }
    n
}

line x <- {
    read
}
total := sum(1, 2)
totals := True
write total
write totals
""",
    "xml.l": """\
<root>
  <!-- <loop> -->
  <loop><if>
      <eq><name>n</name><value><int>1</int></value></eq>
      <and/>
      <body>
        <exec>break</exec>
      </body>
    </if>
  </loop>
</root>
""",
    "a.rlc": """\
let | n | 3;

tag | again;
    ;; tag | not;
    printc | @Once.;
    add | n | -1;
    if | n | again;

tag | done;
    exit;
""",
}
PROGRAMS |= {
    name.replace("/", "-"): (EXAMPLES / name).read_text()
    for name in ("bug-hunt/receipt.ldpl", "lcl/gcd.lcl", "l/hanoi.l", "rlc/countdown.rlc")
}


class Typist:
    def __init__(self, editor, name, text="$0"):
        self.document = editor.open(name, text)
        self.offered = editor.client.offered
        self.listed = None

    async def type(self, keys):
        for key in keys:
            self._insert(key)
            await self._indent(key)
            await self._suggest(key)

    async def ask(self, kind=INVOKED, **context):
        self.listed = await self.document.ask("completion", context={"triggerKind": kind, **context})

    @property
    def choices(self):
        return [item.text_edit.new_text for item in self.listed.items] if self.listed else []

    def _insert(self, key):
        text, cursor = self.document.text, self.document.cursor
        self.document.replace(text, f"{text[:cursor]}{key}$0{text[cursor:]}")

    async def _indent(self, key):
        document, triggers = self.document, self.offered.document_on_type_formatting_provider
        if key in (triggers.first_trigger_character, *triggers.more_trigger_character):
            text = document.edited(await document.ask("onTypeFormatting", ch=key) or [])
            cursor = document.cursor + len(text) - len(document.text)
            document.replace(document.text, f"{text[:cursor]}$0{text[cursor:]}")

    async def _suggest(self, key):
        if key in self.offered.completion_provider.trigger_characters:
            await self.ask(TRIGGERED, triggerCharacter=key)
        elif not key.isalnum():
            self.listed = None
        elif self.listed is None:
            await self.ask()
        elif self.listed.is_incomplete:
            await self.ask(AGAIN)


@pytest.mark.parametrize("name", PROGRAMS)
async def test_a_program_typed_without_its_margins_comes_out_formatted(editor, name):
    typist = Typist(editor, name)
    for line in PROGRAMS[name].splitlines():
        await typist.type(line.lstrip())
        assert typist.choices == [], f"a list would take the Enter after {line!r}"
        await typist.type("\n")
    assert typist.document.text.rstrip(" ") == PROGRAMS[name]
    typist.document.replace(typist.document.text, PROGRAMS[name])
    assert list(await typist.document.ask("formatting")) == []


@pytest.mark.parametrize("word", ["n", "name"])
async def test_asking_at_a_complete_word_lists_it_before_the_longer_ones(editor, word):
    typist = Typist(editor, "a.l", "names := 1\nname := 2\nn := 3\nwrite $0")
    await typist.type(word)
    assert typist.choices == []
    await typist.ask()
    assert typist.choices[0] == word
    assert "names" in typist.choices


@pytest.mark.parametrize(
    ("name", "text", "keys", "start"),
    [
        ("a.l", "n := 1\nname := 2\nwrite $0", "na", "name"),
        ("a.l", "$0", "while", "while $"),
        ("a.rlc", "$0", "let", "let | $"),
        ("a.ldpl", "PROCEDURE:\n    $0", "DISPLAY", "DISPLAY $"),
        ("a.ldpl", "DATA:\nv IS NUMBER LIST\ni IS NUMBER\nPROCEDURE:\nDISPLAY v$0", ":", "i"),
        ("xml.l", "<root>$0</root>", "<var", "var><name>"),
    ],
)
async def test_a_line_that_must_go_on_keeps_its_list(editor, name, text, keys, start):
    typist = Typist(editor, name, text)
    await typist.type(keys)
    assert typist.choices[0].startswith(start)


@pytest.mark.parametrize(
    ("name", "text", "keys"),
    [
        (
            "a.ldpl",
            "PROCEDURE:\n    IF 1 = 1 THEN\n        STORE QUOTE IN t\n$0",
            "IF a THEN\n  \nEND IF\nDATA:\n",
        ),
        ("a.l", 'if True then {\n    write "a$0', "{\n  \n}\n"),
        ("a.lcl", "1 if\n    /* a$0", "\nif\nend\n"),
        ("xml.l", "<root>\n  <var><name>s</name><value><string>$0", "\n  \n</string>"),
        ("xml.l", "<root>\n  <value><string><![CDATA[$0", "<loop>\n</loop>\n"),
        ("a.ldpl", "PROCEDURE:\nDISPLAY 1$0", "\nDISPLAY 2\n"),
        ("a.rlc", "tag | a;\n    skip;\nexit;$0", "\n"),
    ],
)
async def test_literals_comments_and_an_author_s_own_margins_are_left_alone(editor, name, text, keys):
    typist = Typist(editor, name, text)
    await typist.type(keys)
    assert typist.document.text == text.replace("$0", keys)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.rlc", "tag | a;\n    tag | nested;\n$0", "tag | a;\n    tag | nested;\n        "),
        ("a.lcl", "1 if\nending\n$0", "1 if\n    ending\n    "),
        ("a.l", "if a then {\r\n    skip\r\n    $0}", "if a then {\r\n    skip\r\n}"),
        (
            "a.ldpl",
            "PROCEDURE:\n    STORE QUOTE IN t\ntext\nEND QUOTE\n$0",
            "PROCEDURE:\n    STORE QUOTE IN t\ntext\n    END QUOTE\n    ",
        ),
    ],
)
async def test_a_line_break_places_the_lines_on_either_side(editor, name, text, expected):
    document = editor.open(name, text)
    assert document.edited(await document.ask("onTypeFormatting", ch="\n")) == expected
