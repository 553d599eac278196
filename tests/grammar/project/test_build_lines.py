import pytest

from ellkit_grammar.project.build_lines import BuildFile

BOTH = "lib/a.ldpl lib/b.ldpl main.ldpl"
PATTERN = "lib/*.ldpl main.ldpl"


def paths(name, text):
    def matches(pattern):
        return {"*.ldpl": ["a.ldpl", "main.ldpl", "test.ldpl"]}.get(pattern, [])

    lines = BuildFile(name, text, matches).build_lines("ldpl", (".ldpl",))
    return [" ".join(line.paths).replace("\\", "/") for line in lines]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("all:\n\t@ldpl -i=lib/a.ldpl \\\n\t  -i=lib/b.ldpl -i=x.cpp main.ldpl -o=x.ldpl # c.ldpl", BOTH),
        (
            "all:\n\t$(LDPL) $(F) ${MAIN}\nF = -i=lib/a.ldpl\nF += -i=lib/b.ldpl\nMAIN ?= main.ldpl",
            BOTH,
        ),
        ("L := $(sort $(wildcard lib/*.ldpl))\nall:\n\tldpl $(addprefix -i=,$(L)) main.ldpl", PATTERN),
        ("L = a b\nall:\n\tldpl $(L:%=-i=lib/%.ldpl) main.ldpl", BOTH),
        ("L = a b\nall:\n\tldpl $(foreach f,$(L),-i=lib/$(f).ldpl) main.ldpl", BOTH),
        ("x: main.ldpl lib/a.ldpl lib/b.ldpl\n\tldpl $(patsubst %,-i=%,$(filter-out $<,$^)) $< -o=$@", BOTH),
        ("L = $(shell ls lib/{a,b}.ldpl | sed 's/^/-i=/')\nall:\n\tldpl $(L) main.ldpl; true", BOTH),
        (
            "L = $(shell find lib -name '*.ldpl')\nall:\n\tldpl $(L:%=-i=%) main.ldpl",
            "lib/**/*.ldpl main.ldpl",
        ),
        (
            "L = $(filter-out test.ldpl main.ldpl,$(wildcard *.ldpl))\na:\n\tldpl $(L) main.ldpl",
            "a.ldpl main.ldpl",
        ),
        ("all:\n\tcd src && ldpl -i=a.ldpl main.ldpl", "src/a.ldpl src/main.ldpl"),
    ],
)
def test_makefiles(text, expected):
    assert paths("Makefile", text) == [expected]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("b.sh", 'cd "$(dirname "$0")"\nL="-i=lib/a.ldpl -i=lib/b.ldpl"\nldpl $L "main.ldpl"', BOTH),
        ("b.sh", 'for f in lib/*.ldpl; do\n  A="$A -i=$f"\ndone\nldpl $A main.ldpl', PATTERN),
        ("b.sh", 'A=(-i=lib/a.ldpl)\nA+=(-i=lib/b.ldpl)\nldpl "${A[@]}" main.ldpl', BOTH),
        ("b.sh", "ldpl $(ls lib/*.ldpl | sed 's/^/-i=/;s/x/y/') main.ldpl", PATTERN),
        ("b.sh", 'ldpl -i="my lib.ldpl" main.ldpl', "my lib.ldpl main.ldpl"),
        (
            "b.sh",
            '# ldpl -i=a.ldpl b.ldpl\necho "ldpl -i=a.ldpl b.ldpl"\nLANG=C ldpl -i=c.ldpl d.ldpl',
            "c.ldpl d.ldpl",
        ),
        ("b.bat", "set L=-i=lib\\a.ldpl -i=lib\\b.ldpl\r\nldpl.exe %L% main.ldpl\r\n", BOTH),
    ],
)
def test_scripts(name, text, expected):
    assert paths(name, text) == [expected]


@pytest.mark.parametrize(
    "value", ["$(A) $(A)", "$(" * 5000, "{a,b}" * 40, "$(shell find -name)", "$(foreach"]
)
def test_what_has_no_end_gives_no_files(value):
    assert paths("Makefile", f"A = {value}\nall:\n\tldpl $(A)") == []
