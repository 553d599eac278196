"""Mends parameters that stray from the protocol in ways whose meaning is still plain.

Real clients send null for what they leave out, a huge number for "the end", and other tools' diagnostics
just as they got them. lsprotocol's classes would refuse the whole message for any of those.
"""

from typing import Any

from lsprotocol import types as lsp

#: Stands for a document's version where the client gives none.
NO_VERSION = -(2**31)

_LARGEST = 2**31 - 1
_UNUSED_CONTEXTS = (lsp.TEXT_DOCUMENT_COMPLETION, lsp.TEXT_DOCUMENT_SIGNATURE_HELP)


def mended(method: str, params: Any) -> Any:
    """A mended copy. Raises some exception if the parameters are too far from the protocol."""
    params = _cleaned(params)
    if method in (lsp.TEXT_DOCUMENT_DID_OPEN, lsp.TEXT_DOCUMENT_DID_CHANGE):
        _mend_text_notification(method, params)
    elif method == lsp.TEXT_DOCUMENT_CODE_ACTION:
        params["context"] = _code_action_context(params.get("context", {}))
    elif method in _UNUSED_CONTEXTS and params.get("context", {}).get("triggerKind") not in (1, 2, 3):
        params.pop("context", None)
    elif method == lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES:
        # The disk is asked what happened to a file, so the kind of event does not matter.
        params["changes"] = [change | {"type": lsp.FileChangeType.Changed} for change in params["changes"]]
    return params


def _cleaned(value: Any) -> Any:
    """Without null fields, and with lines and columns cut down to the protocol's largest number."""
    if isinstance(value, list):
        return [_cleaned(item) for item in value]
    if not isinstance(value, dict):
        return value
    fields = {key: _cleaned(item) for key, item in value.items() if item is not None}
    for key in ("line", "character"):
        if type(fields.get(key)) in (int, float):
            fields[key] = int(min(fields[key], _LARGEST))
    return fields


def _mend_text_notification(method: str, params: Any) -> None:
    document = params["textDocument"]
    document.setdefault("languageId", "")
    if type(version := document.get("version")) is not int or abs(version) > _LARGEST:
        document["version"] = NO_VERSION
    for change in params["contentChanges"] if method == lsp.TEXT_DOCUMENT_DID_CHANGE else [document]:
        change.pop("rangeLength", None)
        # lsprotocol would turn any other value into text, and so put it into the document.
        if not isinstance(change["text"], str):
            raise TypeError("a document's text must be a string")


def _code_action_context(context: Any) -> dict[str, Any]:
    """Of each diagnostic only the range is used, so the rest is dropped, as is one with no sound range."""
    ranges = [each.get("range") for each in context.get("diagnostics", ()) if isinstance(each, dict)]
    kept = {"diagnostics": [{"range": each, "message": ""} for each in ranges if _is_range(each)]}
    if context.get("triggerKind") in (1, 2):
        kept["triggerKind"] = context["triggerKind"]
    if "only" in context:
        kept["only"] = context["only"]
    return kept


def _is_range(value: Any) -> bool:
    try:
        return all(value[end][key] >= 0 for end in ("start", "end") for key in ("line", "character"))
    except (TypeError, KeyError):
        return False
