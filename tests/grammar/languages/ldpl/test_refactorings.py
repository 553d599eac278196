"""What LDPL's refactorings write, and what they refuse."""

import pytest

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.refactoring import CannotRefactor
from tests.support.refactoring import check, check_refused, refactored, refactored_files
from tests.support.running import run_text


def test_shared_locals_become_parameters_and_the_others_move_along():
    check(
        "ldpl",
        "Extract to sub",
        """
        data:
            total is number
        procedure:
            # Adds up.
            sub add
                parameters:
                    n is number
                local data:
                    twice is number # scratch
                procedure:
                «    # Twice over.
                    in twice solve n * 2
                    in total solve total + twice
        »            display total lf
            end sub
            call add with 2
        """,
        """
        data:
            total is number
        procedure:
            sub extracted
                parameters:
                    n is number
                local data:
                    twice is number # scratch
                procedure:
                    # Twice over.
                    in twice solve n * 2
                    in total solve total + twice
            end sub

            # Adds up.
            sub add
                parameters:
                    n is number
                procedure:
                    call extracted with n
                    display total lf
            end sub
            call add with 2
        """,
    )


def test_a_program_in_the_standard_gets_its_forms():
    check(
        "ldpl",
        "Extract to sub",
        """
        DATA:
        n IS NUMBER
        PROCEDURE:
        WHILE n IS LESS THAN 2 THEN
          «ADD n AND 1 IN n
          DISPLAY n CRLF»
        REPEAT
        """,
        """
        DATA:
        n IS NUMBER
        PROCEDURE:
        SUB-PROCEDURE extracted
          ADD n AND 1 IN n
          DISPLAY n CRLF
        RETURN

        WHILE n IS LESS THAN 2 THEN
          CALL SUB-PROCEDURE extracted
        REPEAT
        """,
    )


def test_the_text_of_a_quote_keeps_its_blanks():
    check(
        "ldpl",
        "Extract to sub",
        """
        DATA:
            t IS TEXT
        PROCEDURE:
            «STORE QUOTE IN t
          poem
            END QUOTE»
            DISPLAY t
        """,
        """
        DATA:
            t IS TEXT
        PROCEDURE:
            SUB-PROCEDURE extracted
                STORE QUOTE IN t
          poem
                END QUOTE
            END SUB-PROCEDURE

            CALL extracted
            DISPLAY t
        """,
    )


def test_a_break_out_of_the_selection_is_refused():
    check_refused(
        "ldpl",
        "Extract to sub",
        """
        PROCEDURE:
            FOREVER DO
                «BREAK»
            REPEAT
        """,
        "the BREAK on line 3 leads out of",
    )


def test_a_part_of_a_solve_gets_a_local_variable():
    check(
        "ldpl",
        "Extract to variable",
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            SUB grow
                IN n SOLVE 2 * («n + 1»)
            END SUB
            CALL grow
        """,
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            SUB grow
                LOCAL DATA:
                    value IS NUMBER
                PROCEDURE:
                    IN value SOLVE n + 1
                    IN n SOLVE 2 * value
            END SUB
            CALL grow
        """,
    )


def test_a_literal_gets_a_global_variable():
    check(
        "ldpl",
        "Extract to variable",
        """
        PROCEDURE:
            DISPLAY "He$0llo" CRLF
        """,
        """
        DATA:
            value IS TEXT
        PROCEDURE:
            STORE "Hello" IN value
            DISPLAY value CRLF
        """,
    )


def test_a_solve_is_put_into_another():
    check(
        "ldpl",
        "Inline variable",
        """
        DATA:
            n IS NUMBER
            $0m IS NUMBER
        PROCEDURE:
            IN m SOLVE n + 1
            IN n SOLVE m * m
        """,
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            IN n SOLVE (n + 1) * (n + 1)
        """,
    )


def test_a_variable_that_a_call_changes_by_reference_is_refused():
    check_refused(
        "ldpl",
        "Inline variable",
        """
        DATA:
            $0m IS NUMBER
        PROCEDURE:
            SUB reset
                PARAMETERS:
                    p IS NUMBER
                PROCEDURE:
                    STORE 0 IN p
            END SUB
            STORE 1 IN m
            CALL reset WITH m
        """,
        "`m` does not get its value from a",
    )


def test_a_division_of_two_literals_is_refused():
    check_refused(
        "ldpl",
        "Inline variable",
        """
        DATA:
            n IS NUMBER
            $0m IS NUMBER
        PROCEDURE:
            STORE 7 IN m
            IN n SOLVE m / 2
        """,
        "the compiler works out whole literals as C",
    )


def test_locals_are_reset_in_a_loop_and_a_return_becomes_a_jump():
    check(
        "ldpl",
        "Inline call",
        """
        DATA:
            i IS NUMBER
        PROCEDURE:
            SUB show
                PARAMETERS:
                    n IS NUMBER
                LOCAL DATA:
                    sum IS NUMBER
                PROCEDURE:
                    IF n IS EQUAL TO 1 THEN
                        RETURN
                    END IF
                    IN sum SOLVE sum + n
                    DISPLAY sum
            END SUB
            FOR i FROM 0 TO 3 STEP 1 DO
                $0CALL show WITH i # each
            REPEAT
        """,
        """
        DATA:
            i IS NUMBER
            sum2 IS NUMBER
        PROCEDURE:
            SUB show
                PARAMETERS:
                    n IS NUMBER
                LOCAL DATA:
                    sum IS NUMBER
                PROCEDURE:
                    IF n IS EQUAL TO 1 THEN
                        RETURN
                    END IF
                    IN sum SOLVE sum + n
                    DISPLAY sum
            END SUB
            FOR i FROM 0 TO 3 STEP 1 DO
                # each
                STORE 0 IN sum2
                IF i IS EQUAL TO 1 THEN
                    GOTO returned
                END IF
                IN sum2 SOLVE sum2 + i
                DISPLAY sum2
                LABEL returned
            REPEAT
        """,
    )


def test_each_test_gets_its_opposite():
    check(
        "ldpl",
        "Invert",
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            $0IF n IS LESS THAN 2 AND n <> 0 OR n = 9 THEN
                DISPLAY "a"
            ELSE
                # Other.
                DISPLAY "b"
            END IF
        """,
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            IF n <> 9 AND ( n IS GREATER THAN OR EQUAL TO 2 OR n = 0 ) THEN
                # Other.
                DISPLAY "b"
            ELSE
                DISPLAY "a"
            END IF
        """,
    )


def test_an_ordering_of_numbers_that_need_not_be_whole_is_refused():
    check_refused(
        "ldpl",
        "Invert",
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            ACCEPT n
            $0IF n IS GREATER THAN 0 THEN
                DISPLAY "a"
            END IF
        """,
        "`n` may not be a whole number, so",
    )


def test_a_parameter_leaves_calls_and_created_statements():
    check(
        "ldpl",
        "Remove",
        """
        PROCEDURE:
            SUB greet
                PARAMETERS:
                    $0who IS TEXT
                PROCEDURE:
                    DISPLAY "hi"
            END SUB
            CREATE STATEMENT "GREET $ NOW" EXECUTING greet
            CALL greet WITH "you"
            GREET "me" NOW
        """,
        """
        PROCEDURE:
            SUB greet
                DISPLAY "hi"
            END SUB
            CREATE STATEMENT "GREET NOW" EXECUTING greet
            CALL greet
            GREET NOW
        """,
    )


def test_the_first_parameter_brings_its_section():
    check(
        "ldpl",
        "Add a parameter of type TEXT",
        """
        PROCEDURE:
            SUB $0greet
                DISPLAY "hi"
            END SUB
            CALL greet # once
        """,
        """
        PROCEDURE:
            SUB greet
                PARAMETERS:
                    parameter IS TEXT
                PROCEDURE:
                    DISPLAY "hi"
            END SUB
            CALL greet WITH "" # once
        """,
    )


def test_a_parameter_in_an_old_release_is_refused():
    check_refused(
        "ldpl",
        "Add a parameter of type TEXT",
        """
        DATA:
            n IS NUMBER
        PROCEDURE:
            SUB-PROCEDURE $0grow
                INCR n
            END SUB-PROCEDURE
        """,
        "a sub-procedure has variables of its own only",
    )


LIBRARY = """
    PROCEDURE:
        SUB show
            PARAMETERS:
                $0count IS NUMBER
                label IS TEXT
            PROCEDURE:
                DISPLAY label count
        END SUB
    """


def test_parameters_move_in_every_program_that_includes_the_file():
    mains = dict.fromkeys(
        ("one.ldpl", "two.ldpl"), 'INCLUDE "lib.ldpl"\nPROCEDURE:\n    CALL show WITH 1 "a"\n'
    )
    changed = refactored_files("ldpl", "Move", {"lib.ldpl": LIBRARY, **mains})
    assert [name for name, text in changed.items() if 'WITH "a" 1' in text] in ([*mains], [*reversed(mains)])
    assert changed["lib.ldpl"].index("label IS") < changed["lib.ldpl"].index("count IS")


def test_a_variable_that_another_program_changes_stays():
    files = {
        "lib.ldpl": "DATA:\n    $0size IS NUMBER\nPROCEDURE:\n    STORE 3 IN size\n    DISPLAY size\n",
        "one.ldpl": 'INCLUDE "lib.ldpl"\nPROCEDURE:\n    DISPLAY size\n',
    }
    assert refactored_files("ldpl", "Inline", files)["one.ldpl"].endswith("DISPLAY 3\n")
    files["two.ldpl"] = 'INCLUDE "lib.ldpl"\nPROCEDURE:\n    ACCEPT size\n'
    with pytest.raises(CannotRefactor, match="single STORE"):
        refactored_files("ldpl", "Inline", files)


def test_programs_that_need_different_edits_of_a_file_get_none():
    files = {
        "lib.ldpl": "PROCEDURE:\n    «DISPLAY 1»\n",
        "one.ldpl": 'INCLUDE "lib.ldpl"\nPROCEDURE:\n',
        "two.ldpl": 'INCLUDE "lib.ldpl"\nPROCEDURE:\n    SUB extracted\n    END SUB\n',
    }
    with pytest.raises(CannotRefactor, match="would need a different edit"):
        refactored_files("ldpl", "Extract to sub", files)


def test_a_result_with_an_error_is_refused():
    depth = MAX_NESTING
    opening, closing = "IF 1 = 1 THEN\n" * depth, "END IF\n" * depth
    text = f"PROCEDURE:\nSUB deep\n{opening}{closing}END SUB\nIF 1 = 1 THEN\n$0CALL deep\nEND IF\n"
    check_refused("ldpl", "Inline call", text, "the result would have an error")


def test_the_chosen_release_decides_the_forms():
    files = {"main.ldpl": "PROCEDURE:\n    «DISPLAY 1»\n"}
    assert "RETURN" in refactored_files("ldpl", "Extract to sub", files, "standard")["main.ldpl"]
    assert "END SUB-PROCEDURE" in refactored_files("ldpl", "Extract to sub", files, "3.0.5")["main.ldpl"]


def test_a_literal_that_a_release_displays_its_own_way_stays():
    files = {"main.ldpl": "PROCEDURE:\n    DISPLAY $01.5\n"}
    assert refactored_files("ldpl", "Extract to variable", files)
    with pytest.raises(CannotRefactor, match="unlike a variable"):
        refactored_files("ldpl", "Extract to variable", files, "5.1")


def test_the_else_if_parts_of_an_inverted_condition_are_nested():
    check(
        "ldpl",
        "Invert",
        """
        PROCEDURE:
            $0IF 1 IS EQUAL TO 2 THEN
                DISPLAY "a"
            ELSE IF 2 IS EQUAL TO 2 THEN # second
                DISPLAY "b"
            END IF # all
        """,
        """
        PROCEDURE:
            IF 1 IS NOT EQUAL TO 2 THEN
                IF 2 IS EQUAL TO 2 THEN # second
                    DISPLAY "b"
                END IF
            ELSE
                DISPLAY "a"
            END IF # all
        """,
    )


def test_an_overloaded_statement_changes_unless_it_would_be_taken_for_the_other():
    def program(second):
        sub = "SUB {}\nPARAMETERS:\n{}a IS {}\nb IS {}\nPROCEDURE:\nEND SUB\n"
        sub += 'CREATE STATEMENT "MIX $ AND $" EXECUTING {}\n'
        subs = sub.format("f", "$0", "NUMBER", "TEXT", "f") + sub.format("g", "", "TEXT", second, "g")
        return f'PROCEDURE:\n{subs}MIX 1 AND "x"\n'

    assert 'MIX "x" AND 1' in refactored_files("ldpl", "Move", {"main.ldpl": program("TEXT")})["main.ldpl"]
    check_refused("ldpl", "Move", program("NUMBER"), "could be taken for another")


def test_an_element_that_is_gone_can_be_passed_on_while_it_is_not_used():
    text = """
        DATA:
            xs IS LIST OF NUMBER
        PROCEDURE:
            SUB f
                PARAMETERS:
                    p IS NUMBER
                PROCEDURE:
                    CLEAR xs
                    «IF 1 = 2 THEN
                        DISPLAY p
                    END IF»
            END SUB
            PUSH 1 TO xs
            CALL f WITH xs:0
        """
    assert run_text("ldpl", refactored("ldpl", "Extract to sub", text)).error == ""


def test_a_global_that_a_recursive_call_sets_anew_stays():
    text = """
        DATA:
            $0last IS NUMBER
        PROCEDURE:
            SUB f
                LOCAL DATA:
                    n IS NUMBER
                PROCEDURE:
                    ACCEPT n
                    STORE n IN last
                    IF n IS EQUAL TO 1 THEN
                        CALL f
                    END IF
                    DISPLAY last
            END SUB
        """
    check_refused("ldpl", "Inline variable", text, "may change on line 11")
