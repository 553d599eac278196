"""Finds the steps before which a stack always has the same depth."""

from ellkit_runtime.languages.lcl.steps import FlatProgram, LclBody

#: For each step that can be reached, how far the stack has grown since its body began; None if that varies.
_Growths = dict[int, int | None]


class StackDepths:
    def __init__(self, flattened: FlatProgram) -> None:
        self._flattened = flattened
        self._growths: _Growths = {}
        self._net: dict[int, int | None] = {}  # for each body that has been followed

    def before(self, pc: int) -> int | None:
        """An inline works on the stack of whoever uses it, so there is no telling."""
        body = self._flattened.steps[pc].body
        if body.is_inline:
            return None
        if body.number not in self._net:
            # An inline uses only earlier ones, so each is known by the time that it is needed.
            for inline in self._flattened.bodies if not self._net else ():
                if inline.is_inline:
                    self._follow(inline)
            self._follow(body)
        depth = self._growths.get(pc)
        return depth if depth is not None and depth >= 0 else None

    def _follow(self, body: LclBody) -> None:
        steps, growths = self._flattened.steps, self._growths
        pending: list[tuple[int, int | None]] = [(body.entry, 0)]
        self._net[body.number] = None
        while pending:
            pc, growth = pending.pop()
            if pc in growths and growths[pc] in (growth, None):
                continue
            growth = growths[pc] = None if pc in growths else growth
            step, change = steps[pc], self._change(pc)
            if step.action == "return":
                self._net[body.number] = growth
                continue
            after = None if growth is None or change is None else growth + change
            if step.action in ("test", "jump"):
                pending.append((step.operand, after))
            if step.action != "jump":
                pending.append((pc + 1, after))

    def _change(self, pc: int) -> int | None:
        step = self._flattened.steps[pc]
        if step.action == "call" and self._flattened.bodies[step.operand].is_inline:
            return self._net[step.operand]
        takes, leaves = self._flattened.arity(step)
        return None if step.action == "finish" else leaves - takes
