import pytest

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import Inspection, VariablePath
from ellkit_runtime.launching import lower
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import World
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal

PROGRAM = """\
DATA:
Ages IS NUMBER MAP
PROCEDURE:
SUB f
PARAMETERS:
age IS NUMBER
LOCAL DATA:
note IS TEXT
PROCEDURE:
EXIT
END SUB
STORE 0.3 IN ages:"Ada"
CALL f WITH ages:"Ada"
"""


class Paused:
    """The program, stopped on its EXIT."""

    def __init__(self):
        program = lower(analyse("ldpl", PROGRAM), World(ScriptedTerminal()))
        self.machine = ClockedMachine(program)
        self.machine.settle()
        self.machine.step()
        self.machine.step()
        self.inspector = program.inspector()
        self.inspection = Inspection(self.machine)

    def evaluate(self, text):
        variables = visible_variables(self.inspector, self.machine.pc)
        return Expression(text, self.inspector, variables).evaluate(self.inspection, 1)

    def shown(self, depth):
        return {
            scope.name: {
                v.name: v.type.show(self.inspection.read(VariablePath(depth, v))) for v in scope.variables
            }
            for scope in self.inspector.scopes(self.machine.pc_at(depth))
        }


def test_each_frame_shows_its_own_scopes():
    paused, globals_ = Paused(), {"Ages": '(1) {"Ada": 0.3}'}
    assert paused.shown(1) == {"Parameters": {"age": "0.3"}, "Locals": {"note": '""'}, "Globals": globals_}
    assert paused.shown(0) == {"Globals": globals_}


@pytest.mark.parametrize(
    "condition",
    [
        "AGE is equal to 0.1 + 0.2",
        'ages:"Bob" = 0 AND "Bob" NOT IN ages',
        "note <> LF or age > 1",
        "-7 % 3 == -1",
    ],
)
def test_conditions_follow_the_language(condition):
    assert Paused().evaluate(condition).value is True


def test_setting_a_parameter_changes_what_it_refers_to():
    paused = Paused()
    place = paused.evaluate("age").place
    paused.inspection.write(place, place.type.accept(7))
    assert paused.evaluate('ages:"Ada"').value == 7.0
    with pytest.raises(Refusal, match="needs a number"):
        place.type.accept("seven")
