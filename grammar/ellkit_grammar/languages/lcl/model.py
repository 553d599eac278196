"""One LCL file: its tree and names, and on request what each definition does to the stack."""

from functools import cached_property
from typing import TYPE_CHECKING

from ellkit_grammar.languages.lcl.parsed import Parsed

if TYPE_CHECKING:
    from ellkit_grammar.languages.lcl.stack import Counter


class LclFile:
    def __init__(self, parsed: Parsed) -> None:
        self.source = parsed.source
        self.parsed = parsed

    @property
    def may_have_errors(self) -> bool:
        return bool(self.parsed.recovery or self.parsed.bindings.bad or self.parsed.bindings.free)

    @cached_property
    def counter(self) -> "Counter":
        from ellkit_grammar.languages.lcl.stack import Counter

        counter = Counter({})
        counter.count_file(self.parsed.nodes)
        return counter
