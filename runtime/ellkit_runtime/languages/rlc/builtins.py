"""What RLC's statements do, where that is more than a line of Python."""

from ellkit_grammar.decoding import as_windows_1252
from ellkit_grammar.languages.rlc.syntax.literals import SMALLEST, integer, is_character, literal, stored
from ellkit_grammar.problems import quoted
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World, without_line_end


def quotient(dividend: int, divisor: int) -> int:
    if divisor == 0:
        raise Fault(f"{dividend} cannot be divided by zero")
    if divisor == -1 and dividend == SMALLEST:
        raise Fault(f"{dividend} divided by -1 does not fit in 32 bits")
    size = abs(dividend) // abs(divisor)
    return size if (dividend < 0) == (divisor < 0) else -size


def remainder(dividend: int, divisor: int) -> int:
    return dividend - quotient(dividend, divisor) * divisor


def character(code: int) -> str:
    if not is_character(code):
        raise Fault(f"{code} is not the code of a character")
    return chr(code)


def characters(array: list[int]) -> str:
    return "".join(map(character, array))


def fill(array: list[int], value: int) -> None:
    array[:] = [value] * len(array)


def overwrite(array: list[int], source: list[int] | tuple[int, ...]) -> None:
    array[: len(source)] = source


def bad_index(*elements: tuple[str, int, str, int]) -> str:
    """Blame the first element, given as array, length, index variable and its value, that does not exist."""
    array, length, name, index = next(element for element in elements if not 0 <= element[3] < element[1])
    allowed = f"has indexes 0 to {length - 1}" if length else "has no elements"
    return f"the index {quoted(name)} is {index}, but {quoted(array)} {allowed}"


def read_number(world: World) -> int:
    line = as_windows_1252(without_line_end(world.read_line() or ""))
    number = integer(line.strip(" \t\v\f\r"))
    return stored(literal(line)) if number is None else number


def random_between(world: World, low: int, high: int) -> int:
    if low > high:
        raise Fault(f"the lower bound of `random`, {low}, is above its upper bound, {high}")
    return low if low == high else world.random_integer(low, high)


def wait(world: World, milliseconds: int) -> None:
    if milliseconds < 0:
        raise Fault(f"`wait` cannot sleep for {milliseconds} milliseconds")
    world.sleep(milliseconds / 1000)
