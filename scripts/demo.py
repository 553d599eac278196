"""`make demo`: drives the real language server and debug adapter, and prints what an editor would show."""

from pathlib import Path

from scripts.clients import ELLKIT, DebugClient, LanguageClient

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
MAIN = EXAMPLES / "rlc" / "primes" / "main.rlc"
JUMP = "goto | report.entry.push;"


def heading(text: str) -> None:
    print(f"\n== {text}")


def show_line(path: Path, text: str, line: int) -> int:
    """Prints a line, counted from 0, behind its place. Returns the width of the place."""
    place = f"{path.name}:{line + 1}: "
    print(place + text.splitlines()[line])
    return len(place)


def find(text: str, wanted: str) -> tuple[int, int]:
    return next((n, line.index(wanted)) for n, line in enumerate(text.splitlines()) if wanted in line)


def edit() -> None:
    text = MAIN.read_text("utf-8")
    line, column = find(text, JUMP)
    at_tag = column + JUMP.index("entry")
    with LanguageClient([*ELLKIT, "lsp"]) as server:
        server.initialize(EXAMPLES)

        heading("A diagnostic, for a slip in unsaved text")
        slipped = text.replace("report.entry", "report.entyr")
        server.open(MAIN, slipped, "rlc")
        problem = server.diagnostics(MAIN)["diagnostics"][0]
        start, end = problem["range"]["start"], problem["range"]["end"]
        margin = show_line(MAIN, slipped, start["line"])
        marks = " " * (margin + start["character"]) + "^" * (end["character"] - start["character"])
        print(marks, f"[{problem['code']}]", problem["message"].replace("\n", " "))

        heading("Completions after `goto | report.`")
        document = {"uri": MAIN.as_uri(), "version": 1}
        server.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        print(", ".join(item["label"] for item in server.ask("completion", MAIN, line, at_tag)["items"]))

        heading("Go to definition, across the import")
        found = server.ask("definition", MAIN, line, at_tag)
        target = found[0] if isinstance(found, list) else found
        show_line(MAIN, text, line)
        path = MAIN.with_name(target["uri"].rpartition("/")[2])
        show_line(path, path.read_text("utf-8"), target["range"]["start"]["line"])
        server.request("shutdown")
        server.notify("exit")


def show_stop(adapter: DebugClient) -> None:
    frames = adapter.frames()
    path = Path(frames[0]["source"]["path"])
    show_line(path, path.read_text("utf-8"), frames[0]["line"] - 1)
    print("  calls:", " <- ".join(frame["name"] for frame in frames))
    for variable in adapter.children(adapter.scopes()[0]):
        print(f"  {variable['name']} = {variable['value']}")


def debug() -> None:
    line, _ = find(MAIN.read_text("utf-8"), JUMP)
    source = {"path": str(MAIN)}
    with DebugClient([*ELLKIT, "dap"]) as adapter:
        adapter.request("initialize", adapterID="ellkit")
        adapter.request("launch", program=str(MAIN))

        heading("A breakpoint with the condition `candidate == 11`")
        breakpoints = [{"line": line + 1, "condition": "candidate == 11"}]
        adapter.request("setBreakpoints", source=source, breakpoints=breakpoints)
        adapter.request("configurationDone")
        adapter.rest()
        show_stop(adapter)
        print(f"  printed so far: {adapter.output['stdout']!r}")

        heading("Running backwards: who crossed out 9?")
        element = adapter.request("dataBreakpointInfo", name="crossed.9")
        adapter.request("setDataBreakpoints", breakpoints=[{"dataId": element["dataId"]}])
        adapter.move("reverseContinue")
        show_stop(adapter)
        adapter.request("disconnect")


if __name__ == "__main__":
    edit()
    debug()
