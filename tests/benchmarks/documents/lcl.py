"""A long LCL program for the editing benchmark."""

_SECTION = """\
// Section {n} keeps its total in one cell.
inline total_{n} do mem {cell} + end

fn clamp_{n} limit_{n} value_{n} do
    value_{n} dup limit_{n} > if
        drop limit_{n} {small} -
    end {n} +
end

fn sum_{n} count_{n} do
    {n} count_{n} while dup {small} > do
        swap over + {large} clamp_{n}
        swap {step} - // down to {small}
    end
    drop {small} +
end

total_{n} {large} sum_{n} @
total_{n} ! {large} < if
    total_{n} ! .
else
    {n} .
end

"""


def document(lines: int) -> str:
    return "".join(
        _SECTION.format(n=n, cell=8 * n, small=n % 17 + 1, large=n + 40, step=n % 5 + 1)
        for n in range(max(lines // _SECTION.count("\n"), 1))
    )
