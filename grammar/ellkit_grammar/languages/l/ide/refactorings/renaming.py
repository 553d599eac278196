"""The rules for renaming. Lookup is dynamic, so a new name must not change what any call finds."""

from collections.abc import Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, OUTPUT_FILE, is_name
from ellkit_grammar.problems import quoted


def rename_obstacle(files: Sequence[LFile], symbol: Symbol, new_name: str | None) -> str | None:
    if symbol.predeclared:
        return f"`{OUTPUT_FILE}` is part of the language: `write` looks it up by that name"
    file, is_function = files[0], symbol.kind == "function"
    number = file.binder.body_at(symbol.span.start)
    reason = _shared_function(file, number) if is_function else _shared_variable(file, number, symbol.name)
    if reason or new_name is None or new_name == symbol.name:
        return reason
    shown = quoted(new_name)
    if new_name in KEYWORDS:
        return f"{shown} is a reserved word"
    if not is_name(new_name):
        return f"{shown} is not a name: a name is a letter, then letters and digits"
    return (
        _function_clash(file, new_name)
        if is_function
        else _variable_clash(file, number, symbol.name, new_name)
    )


def _shared_function(file: LFile, number: int) -> str | None:
    graph = file.graph
    name = graph.name(number)
    if number in graph.duplicates.values():
        return f"{quoted(name)} is declared twice in one body; rename or remove the second one first"
    for caller, summary in enumerate(graph.summaries):
        targets = graph.targets(caller, name) if name in summary.callees else ()
        if number in targets and len(targets) > 1:
            return (
                f"lookup is dynamic: the call of {quoted(name)} in {file.binder.describe([caller])} "
                "may reach this function or another of that name"
            )
    return None


def _shared_variable(file: LFile, number: int, name: str) -> str | None:
    family = file.binder.family(number, name)
    if family and len({file.binder.owner(body, name) for body in family.binders}) > 1:
        return (
            f"lookup is dynamic: one use of {quoted(name)} may get it from "
            f"{file.binder.describe(family.binders)}, so they must keep the same name"
        )
    return None


def _function_clash(file: LFile, new_name: str) -> str | None:
    graph, shown = file.graph, quoted(new_name)
    if new_name in graph.declared or any(new_name in summary.callees for summary in graph.summaries):
        return f"{shown} is already the name of a function"
    if _stands_before_a_value(file, new_name):
        return f"the variable {shown} would turn into a call where another value follows it"
    return None


def _variable_clash(file: LFile, number: int, name: str, new_name: str) -> str | None:
    graph, binder, shown = file.graph, file.binder, quoted(new_name)
    if new_name == OUTPUT_FILE:
        return f"{shown} tells `write` where to go"
    binders, readers = [number], []
    if family := binder.family(number, name):
        binders = family.binders
        readers = [body for body in graph.inheritors[name] if binder.family(body, name) is family]
    for body in {*binders, *readers}:
        if graph.summaries[body].binds(new_name) or new_name in graph.summaries[body].reads:
            return f"{binder.describe([body])} already uses a variable {shown}"
    if any(graph.is_read_by_callees(body, new_name) for body in binders):
        return f"lookup is dynamic: a function called from here reads {shown} and would find this one"
    for reader in readers:
        for body in graph.all_callers(reader):
            if graph.summaries[body].binds(new_name):
                return f"lookup is dynamic: the {shown} of {binder.describe([body])} could hide this one"
    if new_name in graph.declared and _stands_before_a_value(file, name):
        return f"{shown} is a function, so it would turn into a call where another value follows it"
    return None


def _stands_before_a_value(file: LFile, name: str) -> bool:
    return any(line.ambiguous and name in line.ambiguous for line in file.parsed.lines)
