"""What RLC's refactorings write, and what they refuse."""

from tests.support.refactoring import check, check_refused


def test_dialect_three_calls_the_new_tag():
    check(
        "rlc",
        "Extract to tag",
        """
        let | n | 1;
        goto | show.push;
        exit;

        tag | show;
        «    ;; Doubles.
            add | n | n;
            printnl | n; ;; shown
        »    break;
        """,
        """
        let | n | 1;
        goto | show.push;
        exit;

        tag | show;
            goto | extracted.push;
            break;

        tag | extracted;
            ;; Doubles.
            add | n | n;
            printnl | n; ;; shown
            break;
        """,
    )


def test_dialect_one_jumps_there_and_back_and_so_stays_what_it_is():
    check(
        "rlc",
        "Extract to tag",
        """
        let | n | 1;
        «add | n | n;
        print | n;»
        print | n;
        """,
        """
        let | n | 1;
        goto | extracted;
        tag | after_extracted;
            print | n;
            exit;

        tag | extracted;
            add | n | n;
            print | n;
            goto | after_extracted;
        """,
    )


def test_an_imported_or_called_end_of_the_file_is_reached_by_a_jump():
    check(
        "rlc",
        "Extract to tag",
        """
        LET|n|1;
        GOTO|show.push;
        TAG|show;
        «ADD|n|n;»
        PRINT|n
        """,
        """
        LET|n|1;
        GOTO|show.push;
        TAG|show;
        GOTO|extracted.push;
        PRINT|n;
        GOTO|finish;

        TAG|extracted;
        ADD|n|n;
        BREAK;

        TAG|finish;
        """,
    )


def test_a_routine_is_copied_with_tags_of_its_own():
    check(
        "rlc",
        "Inline call",
        """
        let | n | 1;
        $0goto | show.push;
        exit;

        tag | show;
            ifnot | n | done;
            ;; Not zero.
            printnl | n;
            tag | done;
                break;
        """,
        """
        let | n | 1;
        ifnot | n | done2;
        ;; Not zero.
        printnl | n;
        tag | done2;
            exit;

        tag | show;
            ifnot | n | done;
            ;; Not zero.
            printnl | n;
            tag | done;
                break;
        """,
    )


def test_the_only_call_of_a_program_in_dialect_three_is_refused():
    check_refused(
        "rlc",
        "Inline call",
        """
        $0goto | show.push;
        tag | show;
            print | 1;
        """,
        "this statement alone puts the program in dialect",
    )


def test_a_number_gets_a_name():
    check(
        "rlc",
        "Extract to variable",
        """
        let | n | 1; ;; first
        add | n | 4$02;
        """,
        """
        let | n | 1; ;; first
        let | value | 42;
        add | n | value;
        """,
    )


def test_a_constant_gives_way_also_as_an_index():
    check(
        "rlc",
        "Inline variable",
        """
        let | $0i | 1;
        arr | a | 3;
        set | a.i | i;
        """,
        """
        arr | a | 3;
        set | a.1 | 1;
        """,
    )


def test_a_variable_that_changes_is_refused():
    check_refused(
        "rlc",
        "Inline variable",
        """
        let | $0i | 1;
        add | i | 1;
        """,
        "`i` is changed on line 2",
    )


def test_a_jump_over_a_jump_becomes_one():
    check(
        "rlc",
        "Invert",
        """
        let | n | 1;
        $0less | n | 5 | small;
        goto | big;
        tag | small;
            print | n;
        tag | big;
        """,
        """
        let | n | 1;
        greater | n | 4 | big;
        tag | small;
            print | n;
        tag | big;
        """,
    )


def test_if_tests_for_exactly_one_in_dialect_one():
    check(
        "rlc",
        "Invert",
        """
        let | n | 2;
        $0if | n | done;
        print | n;
        tag | done;
        """,
        """
        let | n | 2;
        notequal | n | 1 | otherwise;
        goto | done;
        tag | otherwise;
            print | n;
        tag | done;
        """,
    )
