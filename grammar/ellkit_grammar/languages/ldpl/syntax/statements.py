"""What the parser makes of a line: a statement, with its effect on the flow of control."""

from enum import IntEnum, auto
from operator import attrgetter
from typing import Any

from ellkit_grammar.languages.ldpl.forms import LineForm
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.operands import Operand


class Flow(IntEnum):
    """All that blocks, jumps and reachability need to know of a statement."""

    NONE = auto()  # the line is no statement
    PLAIN = auto()
    IF = auto()
    ELSE_IF = auto()
    ELSE = auto()
    END_IF = auto()
    WHILE = auto()
    FOREVER = auto()
    FOR = auto()
    FOR_WITHOUT_STEP = auto()
    FOR_EACH = auto()
    REPEAT = auto()
    END = auto()  # a bare END, which is an error and closes any block
    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()
    EXIT = auto()
    GOTO = auto()
    LABEL = auto()
    CALL = auto()
    CREATE = auto()
    SUB = auto()  # where a sub-procedure interrupts the main body


#: These keep hidden state, so no GOTO may enter them.
STATEFUL_LOOPS = (Flow.FOR_WITHOUT_STEP, Flow.FOR_EACH)
LOOPS = (Flow.WHILE, Flow.FOREVER, Flow.FOR, *STATEFUL_LOOPS)
OPENERS = frozenset((Flow.IF, *LOOPS))
ARMS = frozenset((Flow.ELSE_IF, Flow.ELSE))
CLOSERS = frozenset((Flow.END_IF, Flow.REPEAT, Flow.END))


class Statement:
    """A line as understood in a scope. Without a `form` it is blank or, if `action` says so, broken.

    `operands` end with the destination, wherever that stands in the line; `places` has the word of each,
    or the first word of its formula. `name` is the sub-procedure or label in word `name_at`.
    `asked` are the names whose types decided the reading.

    `memo` is room for the checks to keep their result for as long as the statement is reused. Only the
    function that fills it reads it, so this layer need not know its type. Bodies and blocks have one too.
    `unmet` is the same for the check against a chosen release.
    """

    __slots__ = (
        "action",
        "asked",
        "flow",
        "form",
        "formula",
        "memo",
        "name",
        "name_at",
        "operands",
        "places",
        "unmet",
    )

    def __init__(self, action: str, flow: Flow, form: LineForm | None = None) -> None:
        self.action = action
        self.flow = flow
        self.form = form
        self.operands: tuple[Operand, ...] = ()
        self.places: tuple[int, ...] = ()
        self.formula: Formula | None = None
        self.asked: tuple[str, ...] = ()
        self.name = ""
        self.name_at = -1
        self.memo: Any = None
        self.unmet: Any = None


NOTHING = Statement("", Flow.NONE)
SUB_HEADER = Statement("", Flow.SUB)
flow_of = attrgetter("flow")
