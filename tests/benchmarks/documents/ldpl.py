"""A long LDPL program: a ledger with one sub-procedure for each account, and a main body that uses them."""

_HEAD = """\
DATA:
    total IS NUMBER
    day IS NUMBER
    report IS TEXT
    amounts IS LIST OF NUMBER
    balances IS MAP OF NUMBER
PROCEDURE:
"""


def account(n):
    return f"""\
    # Books the interest of account {n}.
    SUB book-{n}
        PARAMETERS:
            amount-{n} IS NUMBER
        LOCAL DATA:
            interest-{n} IS NUMBER
            year-{n} IS NUMBER
        PROCEDURE:
            FOR year-{n} FROM 0 TO {n % 7 + 2} STEP 1 DO
                IN interest-{n} SOLVE interest-{n} + amount-{n} * {n % 90 + 1} / 1000
            REPEAT
            IF interest-{n} IS GREATER THAN {n} THEN
                IN report JOIN report "account {n}: " interest-{n} LF
                RETURN
            END IF
            STORE interest-{n} IN balances:"account {n}"
            PUSH interest-{n} TO amounts
    END SUB

"""


def entries(n):
    return f"""\
    STORE {n} IN day
    WHILE day IS LESS THAN {n + 3} DO
        IN day SOLVE day + 1 + {n} * 0
        IF total IS GREATER THAN {n * 1000} THEN
            DISPLAY "over the limit on day {n}" LF
            BREAK
        END IF
        IN total SOLVE total + balances:"account {n}" + day
    REPEAT
"""


def document(lines: int) -> str:
    count = max(lines // 29, 1)
    subs = "".join(map(account, range(count)))
    body = "".join(f"    CALL book-{n} WITH total\n{entries(n)}" for n in range(count))
    return f"{_HEAD}{subs}{body}    DISPLAY report total LF\n"
