import random

import pytest

from ellkit_runtime.builder import Builder
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.machine import Machine
from tests.runtime.toy import HERE

#: Each `#` becomes a random digit from 1 to 3, so that instructions of one shape differ in every way.
SHAPES = [
    "v# = (v# + ##) % 1###",
    "v# = #.#e-0# + #e+# + ##. + .## + #.## + 1_### + 0x#e+#",
    "kept1 = #\nkept2 = k#\nkept3 = v#\nv# = kept# - kept#",
    "v0.append('# k#' + '' + str(#))",
    "v0.append(f'{v#:.#f}')",
    "v0.append([v# * k# for each in range(#)][0] + (#).bit_length() + ##.#.real)",
    "if v# > ##: v#, v# = k#, -#",
]


def spelt(chance):
    builder = Builder()
    for initial in ([], 1, 2, 3):
        builder.slot(initial)
    for _ in range(200):
        shape = chance.choice(SHAPES)
        builder.statement(HERE, "".join(chance.choice("123") if each == "#" else each for each in shape))
    return builder.finish(inspector=None)._replace(constants={"k1": 10, "k2": 20, "k3": 30})


@pytest.mark.parametrize("seed", range(5))
def test_instructions_of_one_shape_keep_their_own_meanings(seed):
    stepped, interpreted = ClockedMachine(spelt(random.Random(seed))), Machine(spelt(random.Random(seed)))
    while not stepped.finished:
        stepped.step()
    interpreted._function = None  # it must compile no region
    interpreted.run()
    assert interpreted.cells == stepped.cells
