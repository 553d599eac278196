from tests.support.shop import DECLARED_SHOP, MAIN, SHOP, STORE


def test_launching_a_member_debugs_its_program(dap):
    dap.start("lib/b.ldpl", STORE, others=DECLARED_SHOP, at=[3])
    assert [frame["source"]["name"] for frame in dap.frames()] == ["b.ldpl", "main.ldpl"]
    assert dap.lines_after("stepBack") == [2]
    assert "main.ldpl" in dap.output["console"]


def test_the_option_include_joins_files(dap):
    dap.start("main.ldpl", MAIN, others=SHOP, stopOnEntry=False, include=["lib/a.ldpl", "lib/b.ldpl"])
    assert dap.output["stdout"] == "ab12"


def test_bad_choices_are_refused(dap):
    dap.initialize()
    program = str(dap.save("main.ldpl", MAIN, DECLARED_SHOP))
    assert "`include`" in dap.refusal("launch", program=program, include=[1])
    assert "does not exist" in dap.refusal("launch", program=program, include=["gone.ldpl"])
    assert "choose standard" in dap.refusal("launch", program=program, release="9")
    assert "restock" in dap.refusal("launch", program=program, include=[])
