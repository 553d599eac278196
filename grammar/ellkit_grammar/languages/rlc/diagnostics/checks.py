"""Everything that is worth saying about a file and does not stop it from running."""

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter

from ellkit_grammar.kit.checks import unused_name
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.diagnostics.dialect_checks import dialect_surprises
from ellkit_grammar.languages.rlc.diagnostics.fixes import NOUNS, pinning, placed, removing, report
from ellkit_grammar.languages.rlc.diagnostics.flow_checks import JumpGraph
from ellkit_grammar.languages.rlc.diagnostics.guesses import loose_words, possibly_declared, unpasted
from ellkit_grammar.languages.rlc.diagnostics.statement_checks import statement_hints, statement_warnings
from ellkit_grammar.languages.rlc.dialects import NUMBERS, dialect_effects, pins
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.problems import Fix, Problem, quoted

_MOST_ERRORS_TO_WEIGH = 10
_MOST_WORDS_TO_WEIGH = 8
_USES = attrgetter("uses")
_ENTRY_NAMES = ("start", "main")
_LATER = frozenset(word for word, form in FORMS.items() if form.later)


def warnings(file: RlcFile) -> Iterator[Problem]:
    used: set[str] = set(file.series.counts(_USES))
    library = _looks_like_library(file, used)
    yield from _ignored_pins(file)
    is_fused = False
    for problem in _without_follow_ups(file, statement_warnings(file)):
        is_fused |= problem.code == codes.FUSED_STATEMENTS
        yield problem
    # A statement that has run into the next may have swallowed a jump or a tag.
    flow = JumpGraph(file) if _jumps_are_known(file) and not is_fused else None
    if flow:
        yield from flow.warnings(is_entry=file.is_main and not library)
    yield from _unused(file, used, library)
    yield from _doubtful_dialect(file)
    yield from dialect_surprises(file)
    if flow:
        yield from flow.hints()
    yield from _without_follow_ups(file, statement_hints(file))


def _without_follow_ups(file: RlcFile, problems: Iterator[Problem]) -> Iterator[Problem]:
    """A letter is not undeclared if only its declaration is broken."""
    meant = possibly_declared(file)
    for problem in problems:
        about_letter = problem.code in (codes.UNDECLARED_LETTER, codes.LETTER_AS_VALUE)
        if not (about_letter and file.dialect.key(file.source[problem.span]) in meant):
            yield problem


def _jumps_are_known(file: RlcFile) -> bool:
    for index in file.unsound:
        form = FORMS.get(file.statements[index].symbol)
        if form is None or form.entry.category == "control" or form.entry.label == "tag":
            return False
    return len(file.declared) == len(file.declarations)


def _looks_like_library(file: RlcFile, used: set[str]) -> bool:
    """Whether a file that nothing imports is still meant to be entered at its tags."""
    if file.body_start == len(file.bound):
        return False
    first = file.bound[file.body_start]
    if first.statement.operation == "exit":
        return True
    name = first.words[0] if first.statement.operation == "tag" else None
    return name is not None and name not in used and name.lower() not in _ENTRY_NAMES


def _ignored_pins(file: RlcFile) -> Iterator[Problem]:
    dialect = file.dialect
    for number, span in pins(file.parsed):
        if number not in NUMBERS:
            yield Problem(
                codes.IGNORED_PIN, span, f"there is no dialect {quoted(number)}", "RLC has 1, 2 and 3"
            )
        elif int(number) != dialect.number:
            message = (
                f"this comment has no effect: the program is in dialect {dialect.number}, {dialect.reason}"
            )
            yield Problem(
                codes.IGNORED_PIN, span, message, "only the first such comment of the main file counts"
            )


def _unused(file: RlcFile, used: set[str], library: bool) -> Iterator[Problem]:
    if len(file.unsound) > _MOST_ERRORS_TO_WEIGH:
        return
    names, aliases = _unused_names(file, used), _unused_aliases(file)
    _discard_meant(file, names, aliases)
    for index, found in file.imports.items():
        if file.dialect.key(found.alias) in aliases:
            name, span = quoted(found.alias), file.fields_of(index)[1]
            fixes = removing(file, index, index, f"Remove the unused import {name}")
            message = f"nothing jumps to the imported file {name}"
            yield report(file, index, codes.UNUSED_NAME, span, message, "an import runs nothing", fixes)
    for index in sorted(file.declared[name] for name in names):
        if file.bound[index].sound and not _marks_entry(file, index):
            yield _unused_declaration(file, index, library)


def _unused_names(file: RlcFile, used: set[str]) -> set[str]:
    unused = file.declared.keys() - used - file.entered.keys()
    if len(file.declared) < len(file.declarations):
        counts = Counter(file.bound[index].words[0] for index in file.declarations)
        unused = {name for name in unused if counts[name] == 1}
    if not file.is_main:
        unused -= file.tags
    if unused:
        # These get a warning of their own, which removing the name would only hide.
        unused -= {name for name in unused if not name.isascii() and unpasted(name) != name}
        heading = file.bound[: file.body_start]
        unused -= {b.words[1] for b in heading if len(b.words) > 1 and b.words[1] != b.words[0]}
    return unused


def _unused_aliases(file: RlcFile) -> set[str]:
    aliases = set(file.aliases)
    if aliases:
        aliases -= {bound.target.alias for bound in file.bound if bound.target}
        aliases -= {file.dialect.key(found.alias) for found in file.imports.values() if found.failure}
    return aliases


def _discard_meant(file: RlcFile, names: set[str], aliases: set[str]) -> None:
    """A name that a broken statement has, or nearly has, was probably meant there."""
    for index in file.unsound:
        for word in loose_words(file.statements[index]):
            names.discard(file.dialect.key(word))
            aliases.discard(file.dialect.key(word.partition(".")[0]))
        for word in file.bound[index].mentions[:_MOST_WORDS_TO_WEIGH]:
            for unused in (names, aliases):
                unused.discard(word)
                if word not in file.declared:
                    unused.discard(nearest(word, sorted(unused)) or "")


def _marks_entry(file: RlcFile, index: int) -> bool:
    """A first tag called `main` or `start` only marks where the program begins."""
    return index == file.body_start and file.bound[index].words[0].lower() in _ENTRY_NAMES


def _unused_declaration(file: RlcFile, index: int, library: bool) -> Problem:
    statement, span = file.statements[index], file.fields_of(index)[1]
    noun, name = NOUNS[statement.symbol], quoted(statement.operands[0])
    if statement.symbol == "tag" and library:
        message = f"nothing in this file jumps to the tag {name}, and no file is known to import it"
        return report(file, index, codes.UNCALLED_ROUTINE, span, message)
    fixes = removing(file, index, index, f"Remove the unused {noun} {name}")
    return placed(file, index, unused_name(span, noun, statement.operands[0], fixes))


def _doubtful_dialect(file: RlcFile) -> Iterator[Problem]:
    """Dialect 1 is only the default. A program with later statements may be meant for another."""
    if not file.is_main or file.dialect.number != 1 or file.dialect.pin:
        return
    sound = [bound for bound in file.bound if bound.sound]
    later = next((bound.statement.symbol for bound in sound if bound.statement.symbol in _LATER), None)
    if later is None or any(
        bound.statement.symbol == "compare" or "flag" in bound.statement.roles for bound in sound
    ):
        return
    for index, bound in enumerate(file.bound):
        runs = bound.sound and bound.statement.symbol not in DECLARATIONS
        if runs and (effect := next(dialect_effects(bound, file.dialect), None)):
            message = f"dialect 1 is assumed, where {effect}, but `{later}` comes from a later version of RLC"
            advice = "say which is meant with a comment such as `;; dialect: 3`"
            fixes = [Fix(f"Pin dialect {number}", (pinning(file, number),)) for number in (1, 2, 3)]
            yield report(
                file, index, codes.DOUBTFUL_DIALECT, file.fields_of(index)[0], message, advice, fixes.copy
            )
            return
