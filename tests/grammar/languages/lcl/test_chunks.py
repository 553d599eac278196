"""No answer may depend on where a file is cut into chunks, and an edit must cost only its own chunk."""

import random
from itertools import pairwise

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import StackCounter
from ellkit_grammar.languages.lcl.syntax import incremental
from ellkit_grammar.languages.lcl.syntax.incremental import Chunker
from ellkit_grammar.text import Source
from tests.benchmarks.documents.lcl import document
from tests.support.analysing import analyse, marked
from tests.support.mutations import mutate
from tests.support.questions import everything

PROVOKING = [
    ("bad-address", "5 ! ."),
    ("bad-address", "5 mem @"),
    ("bad-address", "7 1 2 3 rot drop drop drop ! ."),
    ("unaligned-address", "mem 3 + ! ."),
    ("forth-order", "5 mem !"),
    ("forth-order", "5 mem 8 + ! . 1 ."),
    ("forth-order", "!r2 mem @"),
    ("equals-for-minus", "9 4 = ."),
    ("equals-for-minus", "5 while dup do 1 = end drop"),
    ("scratch-register", "1 @r4 2 . !r4 ."),
    ("unset-register", "!r3 ."),
    ("endless-loop", "5 while dup do dup drop end drop"),
    ("loop-without-exit", "while 1 do 2 . end"),
    ("unreachable-code", "while 1 do end 1 if 2 . end while 0 do end 3 ."),
    ("unbalanced-loop", "while !r1 do 1 end"),
    ("unbalanced-branches", "1 if 2 else 3 4 end"),
    ("stack-underflow", "1 if . end + ."),
    ("lost-result", "fn f n do n if 1 else 2 end end 1 f"),
    ("leftover-values", "fn g do 1 2 end g ."),
    ("redefinition", "inline f do 1 end inline f do f f end f"),
    ("unused-name", "fn h a b do a end"),
]
PHRASES = [text for _, text in PROVOKING]
PHRASES += ["f", "g", "mem", "8", "+", "dup", "swap", "drop", "!", "@r1", "!r1", "@r4", "!r4", "/* end if */"]
BLOCKS = ["1 if {} end", "if {} else {} end", "while {} do {} end", "1 if 1 @r4 end {}"]
DEFINITIONS = ["fn f n do {} end", "inline g do {} end", "inline fn f do {} end"]
SLIPS = [
    "end",
    "do",
    "else",
    "if",
    "while",
    "fn",
    "inline",
    "func k n do",
    "def n do",
    "fn k end",
    "# if",
    "what",
    "/*",
]


def provoking_program(chance):
    def phrases(nesting):
        if nesting and chance.random() < 0.35:
            return chance.choice(BLOCKS).format(phrases(nesting - 1), phrases(nesting - 1))
        allowed = [text for text in PHRASES if nesting == 2 or not text.startswith(("fn", "inline"))]
        return " ".join(chance.choices(allowed, k=chance.randint(1, 3)))

    parts = [
        chance.choice(DEFINITIONS).format(phrases(1)) if chance.random() < 0.25 else phrases(2)
        for _ in range(chance.randint(1, 4))
    ]
    return " ".join(parts).split()


@pytest.fixture
def answers(monkeypatch):
    """All answers for a text that is cut after each line for which `cuts_here()` holds."""

    def ask(text, cuts_here, loader=None):
        def ranges(rows, start):
            return pairwise([start, *(at for at in range(start + 1, len(rows)) if cuts_here()), len(rows)])

        monkeypatch.setattr(incremental, "_SHORT_FILE", 0)
        monkeypatch.setattr(incremental, "_ranges", ranges)
        file = analyse("lcl", text, loader=loader).main
        lines = [list(file.hints(file.source.line_span(n))) for n in range(0, len(file.source.lines), 9)]
        return [*everything(file, range(0, len(text), 41)), lines]

    return ask


@pytest.mark.parametrize(("code", "program"), PROVOKING)
def test_each_finding_survives_each_cut(code, program, answers):
    text = program.replace(" ", "\n")
    uncut = answers(text, lambda: False)
    assert code in dict(marked("lcl", text))
    assert answers(text, lambda: True) == uncut
    for line in range(text.count("\n")):
        assert answers(text, (at == line for at in range(len(text))).__next__) == uncut


@pytest.mark.parametrize("seed", range(8))
def test_no_answer_depends_on_the_cuts(seed, answers):
    chance = random.Random(seed)
    loader = Loader()  # Shared, so that a result remembered for one place is met again in another.
    for _ in range(12):
        words = provoking_program(chance)
        for _ in range(chance.choice([0, 0, 0, 1, 2])):
            words.insert(chance.randint(0, len(words)), chance.choice(SLIPS))
        newline = chance.choice(["\n", "\r\n", "\r"])
        text = "".join(word + chance.choice([" ", newline]) for word in words)
        uncut = answers(text, lambda: False)
        for share in (1, 0.5, 0.2, 0.05):
            assert answers(text, lambda share=share: chance.random() < share, loader) == uncut, text


@pytest.mark.parametrize("seed", range(4))
def test_the_usual_cuts_of_a_long_file_change_no_answer(seed, monkeypatch):
    chance = random.Random(seed)
    sums = "".join(f"n {n} + .\n/* {n}\nend */ /* again\nif */\n" for n in range(40))
    original = f"{document(150)}fn long n do\n{sums}end\n1 long\n"
    loader = Loader()
    for _ in range(4):
        text = mutate(mutate(original, chance), chance)
        offsets = [chance.randrange(len(text)) for _ in range(3)]
        cut = everything(analyse("lcl", text, loader=loader).main, offsets)
        with monkeypatch.context() as patch:
            patch.setattr(incremental, "_SHORT_FILE", 10_000)
            assert cut == everything(analyse("lcl", text).main, offsets)


@pytest.mark.parametrize(
    "text",
    ["fn end\nf\ndo\n", "1 .\nfunc f n\ndo n end\n", "while 1 if end\ndef n do end\nend\n", "1\n/* open\n"],
)
def test_recovery_does_not_depend_on_the_cuts(text, answers):
    uncut = answers(text, lambda: False)
    assert marked("lcl", text)
    for line in range(text.count("\n")):
        assert answers(text, (at == line for at in range(len(text))).__next__) == uncut


@pytest.mark.parametrize("note", [0, 22])
def test_a_comment_decides_no_warning(note):
    text = "".join(f"{n} .\n" for n in range(120)) + f"5 // note {note}\n! .\n"
    assert marked("lcl", text) == [("bad-address", "!")]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_chunks_are_short_and_complete(newline):
    blocks = "inline fn a do // end\n1 if /* if */\n2\nelse\n3\nend\nend\n"
    text = (document(500) + "".join(blocks.replace("2", str(n)) for n in range(60))).replace("\n", newline)
    texts, chunks = Chunker().cut(Source("long.lcl", text))
    assert "".join(texts) == text
    assert all(chunk.complete for chunk in chunks)
    assert 10 < len(chunks) < 60


def test_only_the_edges_of_a_long_block_are_incomplete():
    body = "".join(f"{n} .\n" for n in range(200))
    texts, chunks = Chunker().cut(Source("long.lcl", f"1 if\n{body}else\n{body}end 1 if\n{body}end\n"))
    edges = [text for text, chunk in zip(texts, chunks, strict=True) if not chunk.complete]
    assert edges == ["1 if\n", "else\n", "end 1 if\n", "end\n"]


def test_an_edit_parses_and_counts_only_the_chunks_near_it(monkeypatch):
    loader, text = Loader(), document(1000)
    before = analyse("lcl", text, loader=loader)
    assert list(before.main.warnings()) == []
    counters, start = [], StackCounter.__init__
    monkeypatch.setattr(StackCounter, "__init__", lambda *given: counters.append(start(*given)))
    after = analyse("lcl", "1 .\n" + text, loader=loader)
    assert list(after.main.warnings()) == []
    assert len(set(after.models[0].chunks) - set(before.models[0].chunks)) == 1
    assert len(counters) == 2  # for the file, and for the new chunk
