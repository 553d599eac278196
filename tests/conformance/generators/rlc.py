"""Random RLC programs that end: passing a tag uses up fuel."""

import random

VARIABLES = ["alpha", "beta", "gamma"]
NUMBERS = [1, 2, 3, 7, -1, -5, 65, 46341, 1073741823, -1073741824, 2147483647, -2147483648]
COMPARISONS = ["compare", "equal", "notequal", "less", "greater"]


def program(chance: random.Random) -> str:
    tags = [f"tag{number}" for number in range(chance.randint(2, 8))]

    def place():
        return chance.choice([*VARIABLES, *VARIABLES, "cells.at", f"cells.{chance.randrange(5)}"])

    def value():
        return chance.choice([place(), place(), str(chance.choice(NUMBERS)), "cells.length", "@x"])

    def jump():
        target = chance.choice(tags) + chance.choice(["", "", ".push"])
        conditional = f"{chance.choice(COMPARISONS)} | {value()} | {value()}"
        start = chance.choice([conditional, conditional, f"if | {value()}", f"ifnot | {value()}", "goto"])
        return f"{start} | {target};"

    def statement():
        match chance.randrange(16):
            case 0 | 1 | 2 | 3:
                return f"{chance.choice(['set', 'add', 'sub', 'multiply'])} | {place()} | {value()};"
            case 4:
                divisor = value() if chance.random() < 0.2 else chance.choice([2, 7, -3, 1000])
                return f"{chance.choice(['div', 'divide', 'mod', 'modulo'])} | {place()} | {divisor};"
            case 5:
                return f"{chance.choice(['invert', 'abs'])} | {place()};"
            case 6:
                return f"set | at | {value()}; mod | at | 5;" + " abs | at;" * (chance.random() < 0.9)
            case 7:
                return f"setarr | cells | {chance.choice([value(), 'word', '@abc'])};"
            case 8:
                text = chance.choice(["word", "@a\\_b", "33", "word.1"])
                return f"printc | {text}{chance.choice(['', ' | 0', ' | 1'])};"
            case 9 | 10:
                return f"{chance.choice(['print', 'printnl'])} | {value()};"
            case 11:
                return chance.choice(
                    ["skip;", "skip;", "wait | 0;", f"random | {place()} | 4 | 4;", "break;"]
                )
            case _:
                return jump()

    lines = [f";; dialect: {chance.randint(1, 3)}"]
    lines += [f"let | {name} | {chance.choice(NUMBERS)};" for name in VARIABLES]
    lines += ["let | at | 0;", f"let | fuel | {chance.randint(20, 120)};"]
    lines += [f"arr | cells | 5 | {chance.randint(1, 9)};", "arr | word | @Word;"]
    lines += [f"goto | {tags[0]}.push;", "printnl | fuel;", "exit;"]
    for tag in tags:
        lines += [f"tag | {tag};", "sub | fuel | 1;", "less | fuel | 0 | stop;", f"printnl | {place()};"]
        lines += [statement() for _ in range(chance.randint(2, 8))]
    return "\n".join([*lines, "break;", "tag | stop;", "exit;", ""])
