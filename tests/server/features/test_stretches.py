"""Colours, outlines and folds are kept by stretch. After any edits, all answers equal those from scratch.

The server runs in this process, so that stretches can be made a few lines long.
"""

import gc
import importlib
import json
import random
import sys
from itertools import count

import pytest

from ellkit_grammar.kit import stretches
from ellkit_grammar.kit.declaration import _ModelAnalysis
from ellkit_grammar.language import languages
from ellkit_grammar.languages.l import long_bodies
from ellkit_grammar.languages.l_xml.ide import fingerprints as xml_fingerprints
from ellkit_grammar.languages.lcl.syntax import incremental as lcl_incremental
from ellkit_grammar.project.discovery import NEARBY_LEVELS
from ellkit_grammar.text import Source
from ellkit_server.features import HANDLERS, colours
from ellkit_server.server import Server
from tests.support.cases import CASES
from tests.support.mutations import mutate

CONTENT_MODIFIED = -32801
WHOLE_FILE = ("semanticTokens/full", "documentSymbol", "foldingRange", "codeLens", "diagnostic")

each_language = pytest.mark.parametrize("language", languages().values(), ids=lambda language: language.id)


@pytest.fixture
def folder(tmp_path):
    """So deep that the server finds no other test's files around it."""
    (path := tmp_path.joinpath(*["around"] * NEARBY_LEVELS)).mkdir(parents=True)
    return path


class Session:
    def __init__(self, path, text, encoding="utf-16", tree=True):
        self.answers, self.bugs = {}, []
        self.server = Server(HANDLERS, self, "")
        self.about = {"textDocument": {"uri": path.as_uri()}}
        self.numbers = count(1)
        features = {
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": tree},
            "semanticTokens": {"requests": {"full": {"delta": True}}},
        }
        capabilities = {"general": {"positionEncodings": [encoding]}, "textDocument": features}
        self.send({"id": 0, "method": "initialize", "params": {"capabilities": capabilities}})
        document = {"uri": path.as_uri(), "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def write(self, data):
        message = json.loads(data.partition(b"\r\n\r\n")[2])
        if message.get("method") == "window/logMessage":
            self.bugs.append(message["params"]["message"])
        self.answers[message.get("id")] = message

    def send(self, *messages):
        self.server.protocol.receive([json.dumps({"jsonrpc": "2.0", **each}).encode() for each in messages])

    def settle(self):
        while self.server.work():
            pass
        assert not self.bugs, self.bugs[0]

    def change(self, text):
        params = self.about | {"contentChanges": [{"text": text}]}
        return {"method": "textDocument/didChange", "params": params}

    def request(self, feature, **params):
        return {"id": next(self.numbers), "method": f"textDocument/{feature}", "params": self.about | params}

    def ask(self, feature, **params):
        self.send(request := self.request(feature, **params))
        self.settle()
        return self.answers.pop(request["id"])["result"]


def long_document(language, lines):
    return importlib.import_module(f"tests.benchmarks.documents.{language.folder}").document(lines)


def path_for(language, folder):
    return folder / f"a{language.extensions[0]}"


def applied(data, edits):
    for edit in sorted(edits, key=lambda edit: -edit["start"]):
        assert edit["start"] % 5 == edit["deleteCount"] % 5 == len(edit["data"]) % 5 == 0
        data = data[: edit["start"]] + edit["data"] + data[edit["start"] + edit["deleteCount"] :]
    return data


def starting_point(language, chance, folder):
    """A file and its text: a generated program, a long one, or a case with the files that it imports."""
    match chance.randrange(4):
        case 0:
            return path_for(language, folder), long_document(language, 90)
        case 1:
            generator = importlib.import_module(f"tests.conformance.generators.{language.folder}")
            return path_for(language, folder), generator.program(chance)
    cases = [case for case in CASES if case.language == language.id and len(case.text) < 5000]
    case = max(chance.sample(cases, 3), key=lambda case: (len(case.files), len(case.text)))
    return case.write(folder), case.text


def check_edits(language, seed, folder, monkeypatch):
    chance = random.Random(seed)
    monkeypatch.setattr(stretches, "FEWEST_LINES", 1)
    monkeypatch.setattr(stretches, "MOST_LINES", chance.choice([1, 3, 8]))
    monkeypatch.setattr(stretches, "CUT_ODDS", 3)
    monkeypatch.setattr(xml_fingerprints, "LONG_ELEMENT", chance.choice([60, 300, 3000]))
    monkeypatch.setattr(lcl_incremental, "_SHORT_FILE", 0)
    monkeypatch.setattr(lcl_incremental, "_USUAL_ROWS", 2)
    monkeypatch.setattr(lcl_incremental, "_LONGEST_BLOCK", chance.choice([3, 120]))
    monkeypatch.setattr(long_bodies, "PART_LENGTH", 2)
    path, text = starting_point(language, chance, folder)
    text = chance.choice(["", "", "\ufeff"]) + text.replace("\n", chance.choice(["\n", "\r\n"]))
    text = text.replace("total", "t😀é") if chance.random() < 0.3 else text
    options = ("utf-8", "utf-16", "utf-32")[seed % 3], seed % 4 > 0
    session = Session(path, text, *options)
    tokens = session.ask("semanticTokens/full")
    history = [text]
    for _ in range(12):
        text = chance.choice(history[:2]) if chance.random() < 0.3 else mutate(text, chance)
        history.append(text)
        session.send(session.change(text))
        with monkeypatch.context() as patch:
            patch.setattr(_ModelAnalysis, "fingerprints", lambda self, spans: None)
            patch.setattr(long_bodies, "PART_LENGTH", 10**6)
            fresh = Session(path, text, *options)
            expected = [fresh.ask(feature) for feature in WHOLE_FILE]
        delta = session.ask("semanticTokens/full/delta", previousResultId=tokens["resultId"])
        tokens = {"resultId": delta["resultId"], "data": applied(tokens["data"], delta["edits"])}
        assert tokens["data"] == expected[0]["data"], history[-2:]
        assert [session.ask(feature) for feature in WHOLE_FILE[1:]] == expected[1:], history[-2:]


@each_language
@pytest.mark.parametrize("seed", range(8))
def test_answers_after_edits_equal_those_from_scratch(language, seed, folder, monkeypatch):
    check_edits(language, seed, folder, monkeypatch)


FAR = "\n" * 6
LDPL_MAIN = f"DATA:\nn IS NUMBER\n{FAR}PROCEDURE:\n"
XML_SET = "<var><name>a</name><value><int>1</int></value></var>"


@pytest.mark.parametrize(
    ("name", "text", "old", "new"),
    [
        ("a.rlc", f"let | n | 0;{FAR}print | n;\n", "let | n", "let | m"),
        ("a.rlc", f"tag | a;\nexit;{FAR}tag | b;{FAR}exit;\n", "tag | b", "exit"),
        ("a.rlc", f"tag | a;\nexit;{FAR};;x{FAR}tag | b;\n", "tag | b", "exit"),
        ("a.ldpl", f"{LDPL_MAIN}DISPLAY n\n", "NUMBER", "LIST OF NUMBER"),
        ("a.ldpl", f"{LDPL_MAIN}CALL s{FAR}SUB s\nEND SUB\n", "SUB s", "SUB t"),
        ("a.ldpl", f"{LDPL_MAIN}GOTO l{FAR}LABEL l\n", "LABEL l", "LABEL k"),
        ("a.ldpl", f"{LDPL_MAIN}LABEL k{FAR}LABEL l\n", "LABEL k", "LABEL l"),
        ("a.ldpl", f"{LDPL_MAIN}WHILE n < 1 DO{FAR}EXIT{FAR}EXIT #\n", "EXIT #", "REPEAT"),
        (
            "a.ldpl",
            f"{LDPL_MAIN}SUB s\nPARAMETERS:\np IS TEXT\nPROCEDURE:{FAR}DISPLAY p\nEND SUB\n",
            "PARAMETERS",
            "LOCAL DATA",
        ),
        ("a.ldpl", f"{LDPL_MAIN}DISPLAY ERRORCODE\n", "n IS", "ERRORCODE IS"),
        ("a.ldpl", f"{LDPL_MAIN}DISPLY n\n", "n IS", "m IS"),
        ("a.ldpl", f"PROCEDURE:\nEXIT{FAR}#", "#", "EXIT"),
        ("a.ldpl", f"PROCEDURE:\nSUB s\nEXIT{FAR}#", "#", "EXIT"),
        ("a.ldpl", f"PROCEDURE:\nIF 1 = 1 THEN\nELSE\nEXIT{FAR}#\nEND IF", "#", "EXIT"),
        ("a.lcl", f"fn f do 1 end{FAR}f .\n", "fn f", "fn g"),
        ("a.lcl", f"inline f do 1 end{FAR}inline g do f end\n", "do 1", "do 1 2"),
        ("a.lcl", f"fn f p do{FAR}p{FAR}end\n", "f p", "f q"),
        ("a.l", f"f a <- {{{FAR}a\n}}\nf(1)\n", "f a", "f b"),
        ("a.l", f"f a <- {{ a }}{FAR}f(1)\n", "f a", "g a"),
        ("a.l", f"f a <- {{ x }}{FAR}x := 1\nf(1)\n", "x :=", "y :="),
        ("a.l", f"f a <- {{ x }}{FAR}g x <- {{ f(1) }}\ng(1)\n", "g x <- {", "g y <- { x := 1\n"),
        ("a.l", f"y := 1{FAR}x := 2\n", "y :=", "x :="),
        ("a.l", f"<root><stack>b</stack>{FAR}{XML_SET}</root>", "<stack>b</stack>", XML_SET),
        (
            "a.l",
            f"<root>{XML_SET}{FAR}<add><name>a</name><name>a</name></add></root>",
            "<var><name>a",
            "<var><name>b",
        ),
        (
            "a.l",
            f"<root>{XML_SET}{FAR}{XML_SET.replace('1', '2')}</root>",
            "<int>2</int>",
            "<string>2</string>",
        ),
    ],
)
def test_an_edit_reaches_the_stretches_that_rest_on_it(name, text, old, new, folder, monkeypatch):
    monkeypatch.setattr(stretches, "MOST_LINES", 1)
    monkeypatch.setattr(xml_fingerprints, "LONG_ELEMENT", 60)
    monkeypatch.setattr(lcl_incremental, "_SHORT_FILE", 0)
    monkeypatch.setattr(lcl_incremental, "_LONGEST_BLOCK", 2)

    def answers(session):
        return session.ask("semanticTokens/full")["data"], *map(session.ask, WHOLE_FILE[1:3])

    versions = [text, text.replace(old, new)]
    expected = [answers(Session(folder / name, version)) for version in versions]
    assert expected[0] != expected[1]
    session = Session(folder / name, text)
    for number in (0, 1, 0):
        session.send(session.change(versions[number]))
        assert answers(session) == expected[number]


@each_language
@pytest.mark.parametrize("typed", ["x", "\n"])
def test_an_edit_colours_few_lines_again_and_sends_few_tokens(language, typed, folder, monkeypatch):
    text = long_document(language, 1500)
    session = Session(path_for(language, folder), text)
    tokens = session.ask("semanticTokens/full")
    asked, coloured = [], colours._coloured
    monkeypatch.setattr(colours, "_coloured", lambda file, span: asked.append(span) or coloured(file, span))
    for share in (0.3, 0.8):
        source = Source("", text)
        at = source.line_span(source.line_of(int(len(text) * share))).end
        session.send(session.change(text := text[:at] + typed + text[at:]))
        delta = session.ask("semanticTokens/full/delta", previousResultId=tokens["resultId"])
        assert sum(len(edit["data"]) for edit in delta["edits"]) < len(tokens["data"]) / 6
        tokens["resultId"] = delta["resultId"]
    assert 0 < sum(span.end - span.start for span in asked) < len(text) / 3


def test_a_delta_on_an_unknown_result_is_answered_in_full(folder):
    session = Session(folder / "a.lcl", "1 2 + .\n")
    assert session.answers[0]["result"]["capabilities"]["semanticTokensProvider"]["full"] == {"delta": True}
    first, second = (session.ask("semanticTokens/full") for _ in range(2))
    assert session.ask("semanticTokens/full/delta", previousResultId=second["resultId"])["edits"] == []
    assert (
        session.ask("semanticTokens/full/delta", previousResultId=first["resultId"])["data"] == first["data"]
    )


def test_a_name_with_a_percent_sign_or_a_quote_stays_text(folder):
    [symbol] = Session(folder / "a.rlc", 'let | 5%d"\\ | 0;\n').ask("documentSymbol")
    assert symbol["name"] == '5%d"\\'


@pytest.mark.parametrize("feature", WHOLE_FILE[:-1])
def test_a_request_with_an_edit_behind_it_gives_way_without_an_analysis(feature, folder, monkeypatch):
    session = Session(folder / "a.lcl", "1 .\n")
    language, analysed = languages()["lcl"], []
    analyse = language.analyse
    monkeypatch.setattr(
        language, "analyse", lambda main, loader: analysed.append(main.text) or analyse(main, loader)
    )
    stale, pull, latest = session.request(feature), session.request("diagnostic"), session.request(feature)
    session.send(session.change("2 .\n"), stale, pull, session.change("3 .\n"), latest)
    session.settle()
    assert session.answers[stale["id"]]["error"]["code"] == CONTENT_MODIFIED
    assert "result" in session.answers[latest["id"]]
    assert analysed == ["3 .\n"]


def test_work_that_gave_way_is_not_lost(folder, monkeypatch):
    text = long_document(languages()["rlc"], 1500)
    session = Session(folder / "a.rlc", text)
    session.settle()
    asked, coloured = [], colours._coloured
    monkeypatch.setattr(colours, "_coloured", lambda file, span: asked.append(span) or coloured(file, span))
    session.send(request := session.request("semanticTokens/full"))
    while len(asked) < 5:
        session.server.work()
    session.send(session.change(text + "exit;\n"))
    assert session.ask("semanticTokens/full")["data"]
    assert session.answers[request["id"]]["error"]["code"] == CONTENT_MODIFIED
    assert len(set(asked)) == len(asked)


@each_language
def test_memory_stays_flat_over_many_edits(language, folder, monkeypatch):
    monkeypatch.setattr("ellkit_grammar.kit.units._SPARE_ENTRIES", 8)
    text = long_document(language, 150)
    session = Session(path_for(language, folder), text)
    ends = [Source("", text).line_span(line).end for line in range(10, 130, 12)]
    blocks = []
    for number in range(150):
        at = ends[number % len(ends)]
        session.send(session.change(text[:at] + f"{number:08b}".translate({48: " ", 49: "\t"}) + text[at:]))
        for feature in WHOLE_FILE:
            session.ask(feature)
        if number % 50 == 49:
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    # A single version's answers and model, if kept, would be thousands.
    assert blocks[2] - blocks[0] < 5000
