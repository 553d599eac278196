import pytest

from tests.support.analysing import marked


@pytest.mark.parametrize(
    "text",
    [
        "inline maybe do if drop 0 end end 5 0 maybe .",
        "inline max do over over < if swap end drop end 3 8 max .",
        "mem mem 8 + @ 5 mem ! + .",
        "0 while dup 3 < do mem over @ 1 + end drop",
        "while mem ! 3 < do mem mem ! 1 + @ end",
        "fn sum n do 0 n while dup do swap over + swap 1 - end drop 0 + end 4 sum .",
        "1 @r3 2 dup + drop !r3 .",
        "inline minus do - end fn _f a b do a b minus end",
    ],
)
def test_sound_programs_get_no_remark(text):
    assert marked("lcl", text) == []


@pytest.mark.parametrize(
    ("text", "underflowing"),
    [
        ("1 . . 2 +", [".", "+"]),
        ("1 2 < if dup . end", ["dup"]),
        ("10 while 0 > do 1 . end", [">"]),
        ("inline add do + end 1 add", ["add"]),
        ("inline eat do if drop else drop end end 1 eat", ["eat"]),
        ("fn f a b do a b + end 1 f", ["f"]),
        ("fn f do . end 1 f", ["."]),
        ("fn f n do n if 1 else 2 end end 1 f .", ["."]),
        ("mem @ .", ["@", "."]),
        ("mem ! if 1 end .", []),
        ("inline maybe do if drop end end 0 maybe", []),
        ("3 while dup do dup 1 - end . . . .", []),
        ("while mem ! 3 < do mem ! if swap end 1 1 mem mem ! 1 + @ end", []),
        ("unknown . .", []),
    ],
)
def test_underflow_is_reported_only_when_certain(text, underflowing):
    assert [word for code, word in marked("lcl", text) if code == "stack-underflow"] == underflowing


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("8 !", ("bad-address", "!")),
        ("mem 8 - 1 @", ("bad-address", "@")),
        ("fn f n do n mem @ end 1 f", ("forth-order", "@")),
        ("5 mem ! mem ! .", ("forth-order", "!")),
        ("5 while dup do 1 = end drop", ("equals-for-minus", "=")),
        ("1 @r4 inline show do . end 2 show !r4 .", ("scratch-register", "!r4")),
        ("fn f a a do a end 1 2 f .", ("unused-name", "a")),
        ("while 1 do end 1 2 + .", ("unreachable-code", "1 2 + .")),
    ],
)
def test_finds(text, expected):
    assert expected in marked("lcl", text)


def test_inlines_that_double_do_not_blow_up():
    found = marked("lcl", "inline a do 1 end\n" + "inline a do a a end\n" * 1500 + "a .")
    assert {code for code, _ in found} == {"redefinition"}


@pytest.mark.parametrize(
    ("text", "dead"),
    [
        ("while 1 do end 1 if 2 . end 3 .", ["1 if 2 . end 3 ."]),
        (
            "while 1 do end 1 if while 0 do end end while 0 do end 3 .",
            ["1 if while 0 do end end while 0 do end"],
        ),
        ("!r1 if while 1 do end 2 . else 3 . end", ["2 ."]),
        ("while 1 do end fn f do end", []),
    ],
)
def test_unreachable_code_ends_with_its_sequence_or_the_next_loop(text, dead):
    assert [words for code, words in marked("lcl", text) if code == "unreachable-code"] == dead
