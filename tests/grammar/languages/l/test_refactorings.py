"""What L's refactorings write, and what they refuse."""

from tests.support.refactoring import check, check_refused, refactored


def test_what_is_read_becomes_parameters_and_what_is_needed_later_the_value():
    check(
        "l",
        "Extract to function",
        """
        area w h <- {
            «inner := (w - 2) * (h - 2)
            border := w * h - inner»
            write border
        }
        """,
        """
        area w h <- {
            border := extracted(w, h)
            write border
        }

        extracted w h <- {
            inner := (w - 2) * (h - 2)
            w * h - inner
        }
        """,
    )


def test_statements_without_inputs_get_the_parameter_that_a_function_must_have():
    check(
        "l",
        "Extract to function",
        """
        outputFile := "str.out"
        «write "two
          lines"
        write 2
        »write 3
        """,
        """
        extracted unused <- {
            write "two
          lines"
            write 2
        }

        outputFile := "str.out"
        extracted(0)
        write 3
        """,
    )


def test_a_variable_that_a_loop_changes_is_passed_in_and_handed_back():
    check(
        "l",
        "Extract to function",
        """
        total := 0
        i := 0
        while i < 3 do {
        «    if i > 0 then {
                total := total + i
            } else {
                skip
            }»
            i := i + 1
        }
        write total
        """,
        """
        extracted i total <- {
            if i > 0 then {
                total := total + i
            } else {
                skip
            }
            total
        }

        total := 0
        i := 0
        while i < 3 do {
            total := extracted(i, total)
            i := i + 1
        }
        write total
        """,
    )


def test_two_results_is_refused():
    check_refused(
        "l",
        "Extract to function",
        """
        «a := 1
        b := 2»
        write a + b
        """,
        "`a` and `b` are set here and needed",
    )


def test_a_result_that_only_a_called_function_reads_is_handed_back():
    check(
        "l",
        "Extract to function",
        """
        show x <- { write limit }
        «limit := 5»
        show(0)
        """,
        """
        show x <- { write limit }

        extracted unused <- {
            5
        }

        limit := extracted(0)
        show(0)
        """,
    )


def test_an_expression_becomes_a_function():
    check(
        "l",
        "Extract to function",
        """
        n := 4
        write 1 + «n * n»
        """,
        """
        extracted n <- {
            n * n
        }

        n := 4
        write 1 + extracted(n)
        """,
    )


def test_an_expression_gets_a_name():
    check(
        "l",
        "Extract to variable",
        """
        n := 4
        write 2 * («n + 1»)
        """,
        """
        n := 4
        value := n + 1
        write 2 * value
        """,
    )


def test_a_changing_condition_of_a_loop_is_refused():
    check_refused(
        "l",
        "Extract to variable",
        """
        n := 0
        while «n + 1» < 4 do { n := n + 1 }
        """,
        "the condition of a loop is worked out",
    )


def test_what_a_connective_may_skip_is_refused():
    check_refused(
        "l",
        "Extract to variable",
        """
        f n <- { write n }
        p := False
        write p && «f(1)»
        """,
        "`&&` or `||` may skip this, and it",
    )


def test_a_variable_gives_way_to_its_value_in_parentheses_where_they_are_needed():
    check(
        "l",
        "Inline variable",
        """
        double x <- { x * 2 }
        n := 3
        m$0 := n + 1
        write m * 2
        write double m
        write m
        """,
        """
        double x <- { x * 2 }
        n := 3
        write (n + 1) * 2
        write double(n + 1)
        write n + 1
        """,
    )


def test_a_variable_whose_input_changes_is_refused():
    check_refused(
        "l",
        "Inline variable",
        """
        n := 3
        m$0 := n + 1
        n := 5
        write m
        """,
        "`n` may have changed before the use on",
    )


def test_a_variable_that_a_function_reads_is_refused():
    check_refused(
        "l",
        "Inline variable",
        """
        f x <- { x + m }
        m$0 := 1
        write f(m)
        """,
        "lookup is dynamic: the statement on line 3",
    )


def test_the_negative_of_zero_stays_one():
    check(
        "l",
        "Inline variable",
        """
        z$0 := 0
        write -z
        """,
        """
        write -(0)
        """,
    )


def test_a_call_of_one_expression_is_replaced_in_place():
    check(
        "l",
        "Inline call",
        """
        sum a b <- { a + b }
        write 2 * $0sum(1, 3 - 1)
        """,
        """
        sum a b <- { a + b }
        write 2 * (1 + (3 - 1))
        """,
    )


def test_variables_of_an_inlined_function_are_renamed_where_they_clash():
    check(
        "l",
        "Inline call",
        """
        f n <- {
            t := n * 2
            if t > 4 then { t } else { 0 }
        }
        t := 1
        r := $0f(t + 1)
        write r + t
        """,
        """
        f n <- {
            t := n * 2
            if t > 4 then { t } else { 0 }
        }
        t := 1
        n := t + 1
        t2 := n * 2
        if t2 > 4 then { r := t2 } else { r := 0 }
        write r + t
        """,
    )


def test_an_ordering_of_numbers_gets_its_opposite():
    check(
        "l",
        "Invert",
        """
        n := 1
        $0if n < 2 && n != 0 then { write 1 } else {
            write 2
        }
        """,
        """
        n := 1
        if n >= 2 || n == 0 then {
            write 2
        } else { write 1 }
        """,
    )


def test_an_ordering_that_may_meet_nan_is_compared_with_false():
    check(
        "l",
        "Invert",
        """
        n := 0 / 0
        $0if n < 2 then { write 1 } else { write 2 }
        """,
        """
        n := 0 / 0
        if (n < 2) == False then { write 2 } else { write 1 }
        """,
    )


def test_arguments_move_with_their_parameter_also_within_each_other():
    check(
        "l",
        "Move parameter `a` later",
        """
        f $0a b <- { a - b }
        write f(f(1, 2), 3)
        write f 4 5
        """,
        """
        f b a <- { a - b }
        write f(3, f(2, 1))
        write f 5 4
        """,
    )


def test_arguments_that_both_write_is_refused():
    check_refused(
        "l",
        "Move parameter `a` later",
        """
        say x <- { write x }
        f $0a b <- { a - b }
        write f(say(1), say(2))
        """,
        "the arguments on line 3 must be worked",
    )


def test_a_parameter_that_a_called_function_reads_is_refused():
    check_refused(
        "l",
        "Remove",
        """
        g x <- { b }
        f a $0b <- { g(a) }
        write f(1, 2)
        """,
        "`b` is read by the function, or by",
    )


def test_an_unused_parameter_goes_with_its_arguments():
    check(
        "l",
        "Remove",
        """
        f $0a b <- { b }
        write f(1, 2)
        """,
        """
        f b <- { b }
        write f(2)
        """,
    )


def test_a_new_parameter_gets_zero():
    check(
        "l",
        "Add",
        """
        $0f a <- { a }
        write f 1
        """,
        """
        f a parameter <- { a }
        write f 1 0
        """,
    )


def test_inlined_statements_do_not_run_into_the_one_before_them():
    text = refactored("l", "Inline call", "f a <- {\n  -a\n  a\n}\nx := 1 y := $0f(x)\n")
    assert text.endswith("x := 1\n-x\ny := x\n")
