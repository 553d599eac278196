"""Every request, at any position of any prefix of a program, is answered without an internal error."""

import asyncio
import random

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ellkit_grammar.language import languages
from ellkit_server.features import HANDLERS
from tests.server.programs import shared_loop
from tests.support.cases import CASES

pytestmark = shared_loop

SAMPLES_PER_LANGUAGE = 30
FEATURES = [
    method.removeprefix("textDocument/")
    for method in HANDLERS
    if method.startswith("textDocument/") and "/did" not in method
]


async def ask(document, feature, chance):
    at, other = (chance.randint(0, len(document.text)) for _ in range(2))
    place = document.range(min(at, other), max(at, other))
    context = {"triggerKind": 1, "isRetrigger": False, "includeDeclaration": True, "diagnostics": []}
    context |= {"frameId": 1, "stoppedLocation": place}
    more = {"context": context, "newName": "z", "ch": "\n", "previousResultId": "0"}
    position = document.position(at)
    try:
        await document.ask(feature, position=position, positions=[position], range=place, **more)
    except JsonRpcException as error:
        assert error.code == lsp.LSPErrorCodes.RequestFailed, (feature, document.text, position)


@pytest.mark.parametrize("language", languages())
async def test_every_request_is_answered_on_prefixes(editor, language):
    chance = random.Random(language)
    cases = [case for case in CASES if case.language == language]
    for number, case in enumerate(chance.choices(cases, k=SAMPLES_PER_LANGUAGE)):
        editor.save({f"{number}/{name}": text for name, text in case.files.items()})
        text = case.files[case.main]
        document = editor.open(f"{number}/{case.main}", text[: chance.randint(0, len(text))])
        await asyncio.gather(*(ask(document, feature, chance) for feature in FEATURES))
        await document.diagnostics()
        document.close()
