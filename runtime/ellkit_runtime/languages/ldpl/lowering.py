"""Turns a program into instructions: the main bodies in reading order, and then the sub-procedures."""

import importlib
from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING

from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.bodies import Body, SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.lexer import AS_SPACES
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Flow, Statement
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.effects import Effects
from ellkit_runtime.languages.ldpl.fragments import MAX_INLINE_TOKENS, Fragments
from ellkit_runtime.languages.ldpl.storage import CellShape, Storage, VariableCell
from ellkit_runtime.languages.ldpl.threads import refusals, refuse_here
from ellkit_runtime.program import Call, Jump, Label, Procedure, Program, Return, Shortcut
from ellkit_runtime.world import World

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector

#: Writes an instruction's code and the condition of its jump.
Writing = Callable[[Fragments], tuple[str, str]]
_STATE_SLOTS = {Flow.FOR_WITHOUT_STEP: 1, Flow.FOR_EACH: 3}


def lower(analysis: ProgramAnalysis[LdplFile], world: World) -> Program:
    return _Lowering(analysis.models[0], world).program()


class _Lowering:
    def __init__(self, main: LdplFile, world: World) -> None:
        self.bound_program = main.program
        self.builder = Builder()
        self.storage = Storage(self.bound_program, self.builder)
        self.effects = self._effects(world)
        self.storage.allocate_globals(self.builder, list(world.arguments), self.effects.notation)
        self.refusals = refusals(self.bound_program)
        self.loop_state: dict[tuple[Body, int], list[str]] = {}
        self.guarded: list[range] = []  # the instructions of each loop that keeps hidden state
        self.procedures: dict[Body, Procedure] = {
            sub: self._procedure(sub) for _, _, sub in self.bound_program.subs.values()
        }

    def _effects(self, world: World) -> Effects:
        release = self.bound_program.release
        if not (release and release.is_compiler):
            return Effects(self.builder, self.storage, world)
        # Found by name, as this module is, so that other programs start without it.
        maker: Callable[..., Effects] = importlib.import_module(
            f"{__package__}.releases.effects"
        ).ReleaseEffects
        return maker(self.builder, self.storage, world, self.bound_program)

    def _allocate_loop_state(self, body: Body) -> list[str]:
        allocated = []
        for opener in body.structure.ends:
            slots = [self.builder.slot() for _ in range(_STATE_SLOTS.get(body.structure.flows[opener], 0))]
            self.loop_state[body, opener] = slots
            allocated += slots
        return allocated

    def _procedure(self, sub: SubProcedure) -> Procedure:
        slots = [
            slot for cell in self.storage.frames[sub].cells.values() for slot in (cell.slot, cell.key) if slot
        ]
        calls = any(statement.action.startswith("call") for statement in sub.statements)
        return Procedure(sub.spelling, Label(), (*slots, *self._allocate_loop_state(sub)), may_recurse=calls)

    def program(self) -> Program:
        builder = self.builder
        labels: defaultdict[str, Label] = defaultdict(Label)
        for bound in self.bound_program.files:
            self._allocate_loop_state(bound.main)
            _BodyLowering(self, bound, 0, bound.main, labels).lower()
        if self.procedures:
            main = self.bound_program.files[-1]
            builder.follow(
                Location(main.source, main.extent(len(main.lines) - 1)), transfer=Jump(builder.end)
            )
        entries = []
        for bound, start, sub in self.bound_program.subs.values():
            procedure = self.procedures[sub]
            entries.append((builder.place(procedure.entry).pc, sub))
            _BodyLowering(self, bound, start, sub, defaultdict(Label)).lower()
            last = Location(bound.source, bound.extent(start + len(sub.lines) - 1))
            builder.follow(last, transfer=Return(procedure.saves))
        # The debugger's expressions can name only what is in a slot.
        constants = {name: builder.slot(text) for name, text in self.effects.constants.items()}

        def inspector() -> "Inspector":
            from ellkit_runtime.languages.ldpl.inspector import LdplInspector

            return LdplInspector(
                self.storage,
                entries,
                self.guarded,
                constants,
                self.effects.notation,
                self.bound_program.release,
            )

        return builder.finish(inspector)


class _Block:
    """An open IF or loop. `next` is where a failed test or a CONTINUE leads."""

    def __init__(self, close: Callable[[], None] = lambda: None) -> None:
        self.next = Label()
        self.end = Label()
        self.close = close


class _BodyLowering:
    _location: Location

    def __init__(
        self, whole: _Lowering, bound: BoundFile, start: int, body: Body, labels: defaultdict[str, Label]
    ) -> None:
        self._whole = whole
        self._builder = whole.builder
        self._effects = whole.effects
        self._bound = bound
        self._start = start
        self._body = body
        self._labels = labels
        self._blocks: dict[int, _Block] = {}
        self._open: list[_Block] = []

    def lower(self) -> None:
        for index, statement in enumerate(self._body.statements):
            if statement.form and statement.action != "create":
                self._location = Location(self._bound.source, self._bound.extent(self._start + index))
                if refusal := self._whole.refusals.get((self._body, index)):
                    refuse_here(self._builder, self._location, refusal)
                self._statement(index, statement)

    def _cell(self, name: str) -> VariableCell:
        cell = self._whole.storage.cell(name, self._bound, self._body)
        cell.used = True
        return cell

    def _emit(
        self, writing: Writing, target: Label | None = None, *, stop: bool = True, repeatable: bool = True
    ) -> None:
        """One instruction, and its shortcut if it has a quicker spelling."""
        builder = self._builder
        careful = self._effects.fragments(self._cell)
        code, condition = writing(careful)
        if (careful.risks or careful.has_quicker) and repeatable:
            quick = self._effects.fragments(self._cell, quick=True)
            quick_code, quick_condition = writing(quick)
            builder.shortcuts[builder.pc] = Shortcut(
                builder.pc + 1, quick.code(quick_code), Jump(target, quick_condition) if target else None
            )
        emit = builder.statement if stop else builder.follow
        emit(self._location, careful.code(code), Jump(target, condition) if target else None)

    def _jump(self, target: Label, *, stop: bool = True) -> None:
        (self._builder.statement if stop else self._builder.follow)(self._location, transfer=Jump(target))

    def _statement(self, index: int, statement: Statement) -> None:
        builder, action = self._builder, statement.action
        match action:
            case "if" | "elif" | "else" | "endif":
                self._branch(statement)
            case "while" | "forever" | "for" | "for-inclusive" | "each":
                self._loop(index, statement)
            case "repeat":
                block = self._open.pop()
                block.close()
                builder.place(block.end)
            case "break" | "continue":
                block = self._blocks[self._body.structure.loop_of[index]]
                self._jump(block.end if action == "break" else block.next)
            case "label":
                builder.place(self._labels[statement.name])
            case "goto":
                self._jump(self._labels[statement.name])
            case "exit":
                self._jump(builder.end)
            case "return":
                builder.statement(self._location, transfer=Return(self._whole.procedures[self._body].saves))
            case "call" | "call-external":
                self._call(index, statement)
            case "quote" | "trimmed-quote":
                lines = [line.translate(AS_SPACES) for line in self._bound.quote_lines(self._start + index)]
                lines = lines if action == "quote" else [*map(library.trim, lines)]
                text = builder.constant(self._effects.quote(lines))
                self._emit(lambda write: (f"{write.value(statement.operands[0])} = {text}", ""))
            case _:
                self._emit(
                    lambda write: (self._effects.code(write, statement), ""),
                    repeatable=self._effects.may_repeat(action),
                )

    def _branch(self, statement: Statement) -> None:
        if statement.action == "if":
            self._open.append(_Block())
        block = self._open[-1]
        if statement.action == "endif":
            self._builder.place(block.next)
            self._builder.place(self._open.pop().end)
            return
        if statement.action != "if":
            self._jump(block.end, stop=False)
            self._builder.place(block.next)
            block.next = Label()
        if statement.formula:
            self._jump_unless(statement.formula, block.next)

    def _jump_unless(self, formula: Formula, target: Label) -> None:
        trial = self._effects.fragments(self._cell)
        if (
            len(formula.tokens) <= MAX_INLINE_TOKENS
            and trial.condition(formula, formula.tree)
            and not trial.prelude
        ):
            self._emit(lambda write: ("", f"not {write.condition(formula, formula.tree)}"), target)
        else:
            self._builder.statement(self._location)
            self._jump_when(False, formula, formula.tree, target)

    def _jump_when(self, outcome: bool, formula: Formula, node: Node | int, target: Label) -> None:
        """A condition too large for one fragment, as an instruction for each comparison."""
        assert isinstance(node, Node)
        if node.rule == "test":
            self._emit(
                lambda write: ("", "not " * (not outcome) + write.condition(formula, node)),
                target,
                stop=False,
            )
            return
        decisive, past = node.rule == "any", Label()
        for child in node.children[:-1]:
            self._jump_when(decisive, formula, child, target if decisive == outcome else past)
        self._jump_when(outcome, formula, node.children[-1], target)
        self._builder.place(past)

    def _loop(self, index: int, statement: Statement) -> None:
        """Each pass stops on the loop's first line."""
        builder, opener = self._builder, self._location
        block = self._blocks[index] = _Block()
        self._open.append(block)
        state, first = self._whole.loop_state[self._body, index], builder.pc
        advance: Writing | None = None
        if statement.action in ("while", "forever"):
            head = builder.place(block.next)
            if statement.formula:
                self._jump_unless(statement.formula, block.end)
            else:
                builder.statement(opener)
        elif statement.action == "each":
            head, advance = self._for_each(statement, state, block.end), lambda _: ("", "")
        else:
            head, advance = self._for(statement, state, block.end)

        def close() -> None:
            if advance is None:
                self._jump(head, stop=False)
                return
            self._location = opener
            builder.place(block.next)
            self._emit(advance, head)
            if state:
                self._whole.guarded.append(range(first + 1, builder.pc))

        block.close = close

    def _for(self, statement: Statement, state: list[str], end: Label) -> tuple[Label, Writing]:
        counter, first, last, *steps = statement.operands
        inclusive = statement.action == "for-inclusive"
        if inclusive and not steps:
            steps = [Operand(NUMBER, value=1.0)]
        elif not (steps or first.name or last.name):
            steps = [Operand(NUMBER, value=1.0 if float(first.value) <= float(last.value) else -1.0)]

        def step(write: Fragments) -> str:
            return write.value(steps[0]) if steps else state[0]

        def start(write: Fragments) -> tuple[str, str]:
            origin = write.value(first)
            if not steps:
                origin = write.keep(origin)
                write.prelude.append(f"{state[0]} = 1.0 if {origin} <= {write.value(last)} else -1.0")
            return f"{write.value(counter)} = {origin}", ""

        def test(write: Fragments) -> tuple[str, str]:
            up, down = (
                write.ordered(write.value(counter), sign + "=" * inclusive, write.value(last))
                for sign in "<>"
            )
            if steps and not steps[0].name:
                return "", f"not {up if float(steps[0].value) >= 0 else down}"
            return "", f"not ({up} if {step(write)} >= 0.0 else {down})"

        self._emit(start)
        head = self._builder.place(Label())
        self._emit(test, end, stop=False)
        return head, lambda write: (write.advance(counter, step(write)), "")

    def _for_each(self, statement: Statement, state: list[str], end: Label) -> Label:
        (item, source), (container, keys, at) = statement.operands, state
        kept, resume, done, element = self._effects.visit(item, source, state)
        self._emit(lambda write: (f"{container} = {write.value(source)}\n{keys} = {kept}\n{at} = 0", ""))
        head = self._builder.place(Label())
        self._builder.follow(self._location, resume, Jump(end, done))

        def assign(write: Fragments) -> tuple[str, str]:
            if item.type in SCALARS:
                return f"{write.value(item)} = {element}\n{at} += 1", ""
            copy = self._builder.helper(library.copy_into, "container")
            return f"{copy}({write.value(item)}, {element})\n{at} += 1", ""

        self._emit(assign, stop=False)
        return head

    def _call(self, index: int, statement: Statement) -> None:
        write = self._effects.fragments(self._cell)
        found = self._whole.bound_program.callee(statement)
        if found is None:
            name = self._builder.constant(quoted(self._body.lines[index].words[statement.name_at]))
            self._builder.statement(self._location, write.call(library.needs_extension, name))
            return
        code, call = self._calling(write, statement, found[2])
        if write.risks:
            quick = self._calling(self._effects.fragments(self._cell, quick=True), statement, found[2])
            self._builder.shortcuts[self._builder.pc] = Shortcut(self._builder.pc + 1, *quick)
        self._builder.statement(self._location, code, call)

    def _calling(self, write: Fragments, statement: Statement, sub: SubProcedure) -> tuple[str, Call]:
        frame = self._whole.storage.frames[sub]
        arguments: list[tuple[str, str]] = []
        for operand, parameter in zip(statement.operands, frame.parameters, strict=True):
            arguments += zip(
                filter(None, (parameter.slot, parameter.key)),
                self._pass(write, operand, parameter),
                strict=False,
            )
        for cell in frame.locals:
            initial = self._effects.initial(cell.type)
            arguments.append((cell.slot, f"[{initial}]" if cell.shape == CellShape.BOX else initial))
        return write.code(), Call(self._whole.procedures[sub], tuple(arguments))

    def _pass(self, write: Fragments, operand: Operand, parameter: VariableCell) -> tuple[str, ...]:
        """What goes into a parameter's slot, and into its key if it has one."""
        if operand.indexes:
            container, key = map(write.held, write.element(operand))
            write.prelude.append(f"{container}[{key}]")  # a map creates the key now
            return container, key
        if operand.name and (cell := self._cell(operand.name)).shape != CellShape.PLAIN:
            return cell.slot, cell.key or "0"
        value = write.value(operand)
        return (value,) if parameter.shape == CellShape.PLAIN else (f"[{value}]", "0")
