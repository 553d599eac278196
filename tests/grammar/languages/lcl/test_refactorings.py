"""What LCL's refactorings write, and what they refuse."""

from tests.support.refactoring import check, check_refused


def test_values_taken_become_parameters_with_the_top_one_first():
    check(
        "lcl",
        "Extract to function",
        """
        // Sums.
        7 3 «- dup + // twice
        1 +» .
        """,
        """
        // Sums.
        fn extracted b a do
            a b - dup + // twice
            1 +
        end

        7 3 extracted .
        """,
    )


def test_parameters_in_use_are_passed_on():
    check(
        "lcl",
        "Extract to function",
        """
        // Doubles.
        fn f n do
            1 «n + dup if 1 + end» .
        end
        2 f
        """,
        """
        fn extracted n a do
            a n + dup if 1 + end 0 +
        end

        // Doubles.
        fn f n do
            1 n extracted .
        end
        2 f
        """,
    )


def test_two_values_left_is_refused():
    check_refused(
        "lcl",
        "Extract to function",
        """
        1 «dup 2 +» . .
        """,
        "these words leave 2 values, but a function",
    )


def test_an_inline_may_leave_any_number_of_values():
    check(
        "lcl",
        "Extract to inline",
        """
        1 «dup 2 +» . .
        """,
        """
        inline extracted do
            dup 2 +
        end

        1 extracted . .
        """,
    )


def test_half_a_block_is_refused():
    check_refused(
        "lcl",
        "Extract to inline",
        """
        1 «if 2» . end
        """,
        "the selection holds only a part of a",
    )


def test_plain_arguments_replace_parameters_and_spare_values_are_dropped():
    check(
        "lcl",
        "Inline call",
        """
        fn f a b do 9 a b - end
        3 2 $0f .
        """,
        """
        fn f a b do 9 a b - end
        9 2 3 - swap drop .
        """,
    )


def test_a_body_that_only_pushes_its_parameter_first_takes_it_from_the_stack():
    check(
        "lcl",
        "Inline call",
        """
        fn next n do n 1 + end
        mem ! $0next .
        """,
        """
        fn next n do n 1 + end
        mem ! 1 + .
        """,
    )


def test_a_name_that_was_defined_again_is_refused():
    check_refused(
        "lcl",
        "Inline call",
        """
        inline one do 1 end
        inline two do one one + end
        inline one do 5 end
        $0two .
        """,
        "`one` means something else here than in the",
    )


def test_a_bound_moves_by_one():
    check(
        "lcl",
        "Invert",
        """
        3 5 < $0if
            1 .
        else
            2 . // big
        end
        """,
        """
        3 4 > if
            2 . // big
        else
            1 .
        end
        """,
    )


def test_a_lone_branch_becomes_the_else():
    check(
        "lcl",
        "Invert",
        """
        mem ! $0if 1 . end
        """,
        """
        mem ! 0 = if else 1 . end
        """,
    )


def test_plain_arguments_are_exchanged_and_others_swapped_on_the_stack():
    check(
        "lcl",
        "Move parameter `a` later",
        """
        fn f $0a b do a b - end
        1 2 3 + f .
        mem ! 4 f .
        """,
        """
        fn f b a do a b - end
        2 3 + 1 f .
        mem ! 4 swap f .
        """,
    )


def test_a_removed_argument_is_deleted_or_dropped():
    check(
        "lcl",
        "Remove",
        """
        fn f $0a b do b end
        1 2 f .
        1 mem ! f .
        """,
        """
        fn f b do b end
        1 f .
        1 mem ! drop f .
        """,
    )


def test_a_call_that_would_fail_on_an_empty_stack_is_refused():
    check_refused(
        "lcl",
        "Inline call",
        """
        fn same n do n end
        $0same 1 .
        """,
        "the stack may not hold all the arguments,",
    )
