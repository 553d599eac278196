"""A long L program: half of it small functions, half a main body that uses them."""


def document(lines: int) -> str:
    count = max(lines // 24, 1)
    functions = (_FUNCTION.format(n=n, limit=n % 89 + 11) for n in range(count))
    uses = (_USE.format(n=n, rounds=n % 7 + 2) for n in range(count))
    return "".join([*functions, 'outputFile := "str.out"\ngrand := 0\n', *uses, "write grand\n"])


_FUNCTION = """\
settle{n} amount{n} rate <- {{
    balance{n} := amount{n} * rate + {n}
    while balance{n} >= {limit} do {{
        balance{n} := balance{n} - {limit}
    }}
    if balance{n} > rate && amount{n} != {n} then {{
        balance{n} / 2.5
    }} else {{
        balance{n} + {n}.25
    }}
}}

"""
_USE = """\
month{n} := 0
saved{n} := {n}
while month{n} < {rounds} do {{
    saved{n} := saved{n} + settle{n}(month{n}, {rounds}.5)
    month{n} := month{n} + 1
}}
if saved{n} > grand then {{
    write "account {n} " + "leads"
    grand := saved{n}
}} else {{
    write saved{n} - grand
}}
"""
