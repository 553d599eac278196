import pytest_asyncio

from tests.server.editor import Editor, server_fixture, start

shared_server = server_fixture("session")
own_server = server_fixture("function")


@pytest_asyncio.fixture(loop_scope="session")
async def editor(shared_server, tmp_path):
    """A modern editor with no workspace folder, on a server that the tests share."""
    if shared_server.capabilities is None:
        await start(shared_server)
    editor = Editor(shared_server, tmp_path.resolve())
    yield editor
    editor.finish()


@pytest_asyncio.fixture
async def start_editor(own_server, tmp_path):
    """Starts an editor with the given capabilities and folders, on a server of its own."""
    editor = Editor(own_server, tmp_path.resolve())

    async def start_editor(*arguments, **options):
        await start(own_server, *arguments, **options)
        return editor

    yield start_editor
    editor.finish()
