"""Lists what programs can rely on. `python -m tests.releases.surface` prints it, to record a release."""

import argparse
import importlib
import inspect
import json
from functools import cached_property

from ellkit.options import command_line
from ellkit_grammar.language import languages
from tests.support.cases import ROOT

PUBLIC_MODULES = {
    "ellkit": "main",
    "ellkit_grammar": "analysis decoding facts files formatting language problems programs rendering text "
    "vocabulary",
    "ellkit_runtime": "builder launching machine program standard_terminal tracing values world",
}


def parameters(function):
    """Each as its name, with `=` if it may be left out and `*` in front if it must be named."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return None
    optional = {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}
    return " ".join(
        "*" * (each.kind == each.KEYWORD_ONLY)
        + each.name
        + "=" * (each.default is not each.empty or each.kind in optional)
        for each in found
    )


def resolve(path):
    module, _, names = path.partition(":")
    value = importlib.import_module(module)
    for name in names.split("."):
        value = getattr(value, name)
    return value


def public_names():
    for module in (
        f"{package}.{name}" for package, names in PUBLIC_MODULES.items() for name in names.split()
    ):
        for name, value in vars(importlib.import_module(module)).items():
            if not name.startswith("_") and callable(value) and getattr(value, "__module__", "") == module:
                yield f"{module}:{name}"
                for member, part in vars(value).items() if inspect.isclass(value) else ():
                    if not member.startswith("_") and (
                        inspect.isroutine(part) or isinstance(part, property | cached_property)
                    ):
                        yield f"{module}:{name}.{member}"


def signature_of(path):
    value = resolve(path)
    return parameters(value) if callable(value) else None


def flags():
    [commands] = (
        action for action in command_line()._actions if isinstance(action, argparse._SubParsersAction)
    )
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings:
                yield from (f"{command} {flag} {choice}".strip() for choice in action.choices or [""])


def words():
    """Names that users write in scripts, settings and key bindings."""
    manifest = json.loads((ROOT / "editors/vscode/package.json").read_text("utf-8"))["contributes"]
    launch = manifest["debuggers"][0]["configurationAttributes"]["launch"]["properties"]
    return {
        "flags": sorted(flags()),
        "extensions": sorted(f"{each.id} {end}" for each in languages().values() for end in each.extensions),
        "codes": sorted(f"{each.id} {code.name}" for each in languages().values() for code in each.codes()),
        "launch options": sorted(launch),
        "VS Code commands": sorted(command["command"] for command in manifest["commands"]),
        "VS Code settings": sorted(manifest["configuration"]["properties"]),
    }


if __name__ == "__main__":
    print(
        json.dumps(
            {"words": words(), "python": {path: signature_of(path) for path in public_names()}}, indent=1
        )
    )
