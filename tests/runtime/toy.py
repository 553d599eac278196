"""Programs lowered by hand, which test the engine without any language."""

from ellkit_grammar.text import Location, Source, Span
from ellkit_runtime.builder import Builder
from ellkit_runtime.program import Call, Jump, Label, Procedure, Return

HERE = Location(Source("toy", "toy"), Span(0, 3))


def factorials(world, count):
    """Prints 100 // n! for n from `count` down to 0, and then divides by zero."""
    builder = Builder()
    i, n, result = builder.slot(count), builder.slot(), builder.slot()
    write = builder.helper(world.write)
    factorial = Procedure("factorial", Label(), saves=(n,))

    head, done = builder.place(Label()), Label()
    builder.statement(HERE, transfer=Jump(done, f"{i} < 0"))
    builder.statement(HERE, transfer=Call(factorial, ((n, i),)))
    builder.follow(HERE, f"{write}(str(100 // {result}) + {builder.constant(' ')})")
    builder.statement(HERE, f"{i} -= 1")
    builder.follow(HERE, transfer=Jump(head))
    builder.place(done)
    explain = builder.helper(lambda dividend: f"{dividend} cannot be divided by zero")
    builder.statement(HERE, f"a = {i}\n{result} = a // 0", Jump(builder.end), explain=f"{explain}(a)")

    builder.place(factorial.entry)
    leave = Label()
    builder.statement(HERE, f"{result} = 1", Jump(leave, f"{n} == 0"))
    builder.statement(HERE, transfer=Call(factorial, ((n, f"{n} - 1"),)))
    builder.follow(HERE, f"{result} *= {n}")
    builder.place(leave)
    builder.follow(HERE, transfer=Return(factorial.saves))
    return builder.finish(inspector=None)


def tangle(chance):
    """Random jumps, calls and returns. Each statement logs itself, until the log is full."""
    builder = Builder()
    log, state, saved = builder.slot([]), builder.slot(chance.randrange(99)), builder.slot(0)
    labels = [Label() for _ in range(chance.randint(2, 30))]
    for number, label in enumerate(labels):
        builder.place(label)
        code = f"{state} = ({state} * 73 + {number}) % 1009\n{log}.append(({number}, {saved}, not frames))"
        builder.statement(HERE, code, Jump(builder.end, f"len({log}) > 400"))
        near = labels[min(max(number + chance.randint(-4, 5), 0), len(labels) - 1)]
        target = chance.choice([near, near, chance.choice(labels)])
        emit = chance.choice([builder.statement, builder.follow])
        match chance.randrange(8):
            case 0 | 1 | 2:
                emit(HERE, transfer=Jump(target, f"{state} % {chance.randint(2, 4)}"))
            case 3:
                emit(HERE, transfer=Jump(target))
            case 4:
                emit(HERE, transfer=Call(Procedure("p", target, (saved,)), ((saved, state),)))
            case 5:
                after = Label()
                builder.follow(HERE, transfer=Jump(after, "not frames"))
                emit(HERE, transfer=Return((saved,)))
                builder.place(after)
    builder.follow(HERE, transfer=Jump(labels[0]))
    return builder.finish(inspector=None)
