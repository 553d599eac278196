"""Keeps the problems that the editor shows equal to those of the open documents and of what they import.

Open documents are pushed or pulled, as the client prefers. Files that are not open are always pushed.
A client that pulls but cannot be told to pull again is pushed what it would otherwise miss.
"""

from collections.abc import Iterator
from typing import Any

from lsprotocol import types as lsp

from ellkit_grammar.explanations import GENERAL
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Problem
from ellkit_grammar.project.program_entries import BAD_SETTING
from ellkit_grammar.project.reporting import Report, Reporter
from ellkit_grammar.project.workspace import PROGRAMS_KEPT_PER_FILE, Workspace
from ellkit_grammar.text import Source
from ellkit_server.connection import Connection
from ellkit_server.documents import Document, Documents
from ellkit_server.explanation_links import explanation_uri
from ellkit_server.indexing import Indexer

Json = dict[str, Any]

_SEVERITIES = {"error": 1, "warning": 2, "info": 3, "hint": 4}


class Diagnostics:
    def __init__(
        self, connection: Connection, project: Workspace, documents: Documents, indexer: Indexer
    ) -> None:
        self.reporter = Reporter(project, PROGRAMS_KEPT_PER_FILE)
        self._connection = connection
        self._project = project
        self._documents = documents
        self._indexer = indexer
        self._state: object = None
        self._round: Iterator[bool] = iter(())
        self._published: dict[str, tuple[int | None, list[Json]]] = {}
        self._reports: dict[Document, Report] = {}
        self._has_pulled = False
        self._paged: tuple[Source | None, str] = None, GENERAL  # the latest file with a problem, and its page
        self._outdated: set[str] = set()  # the refresh requests that are due

    def step(self) -> bool:
        """Do a little of the work, and tell whether there was any. A change starts it afresh."""
        state = self._project.revision, self._indexer.worth_waiting_for
        if state != self._state:
            self._state, self._round = state, self._update()
        return next(self._round, False)

    def pull(self, uri: str) -> Steps[list[Json]]:
        documents = self._documents
        while True:
            if not documents.program(uri) and not documents.get(uri):
                return []
            report = self.reporter.report(documents.path(uri))
            if not self._premature(report):
                if self._connection.client.pulls_diagnostics and (document := documents.get(uri)):
                    self._reports[document] = report
                    self._has_pulled = True
                    self._withdraw(document.uri)  # Some clients would show each problem twice.
                return self._items(report)
            while self._indexer.worth_waiting_for:
                yield

    def diagnostic(self, source: Source, problem: Problem) -> Json:
        client, documents = self._connection.client, self._documents
        item: Json = {
            "range": documents.json_range(source, problem.span),
            "severity": _SEVERITIES[problem.code.severity],
            "code": problem.code.name,
            "source": "ellkit",
            # Some editors run the lines of a message together.
            "message": f"{problem.message};\n{problem.help}" if problem.help else problem.message,
        }
        if client.code_description and (uri := explanation_uri(problem.code.name, self._page_for(source))):
            item["codeDescription"] = {"href": uri}
        if problem.code.unnecessary and client.unnecessary_tag:
            item["tags"] = [lsp.DiagnosticTag.Unnecessary]
        if problem.related and client.related_information:
            item["relatedInformation"] = [
                {
                    "location": {
                        "uri": documents.uri(other.path),
                        "range": documents.json_range(other, span),
                    },
                    "message": message,
                }
                for (other, span), message in problem.related
            ]
        return item

    def _page_for(self, source: Source) -> str:
        """A file whose name tells no language has that of the program which imports it."""
        if self._paged[0] is not source:
            language = self._project.language_of(source)
            holders = [] if language else self._project.programs(source.path, limit=1)
            language = holders[0].language if holders else language
            self._paged = source, language.id if language else GENERAL
        return self._paged[1]

    def _update(self) -> Iterator[bool]:
        opened = self._documents.all()
        self._reports = {
            document: self._reports[document] for document in opened if document in self._reports
        }
        ready = []
        for document in opened:
            try:
                report = self.reporter.report(document.path)
            except Exception as error:
                self._connection.report_bug(error)  # The other documents need not suffer.
                continue
            if self._premature(report):
                continue
            ready.append(document.path)
            if report is not self._reports.get(document):
                yield True  # If the text has changed meanwhile, this result is never sent.
                self._show(document, report)
        current = set() if self._pull_suffices else {document.uri for document in opened}
        for report in self.reporter.related_reports(ready):
            if report.problems and not self._documents.at(report.source.path):
                current.add(uri := self._documents.uri(report.source.path))
                first = report.problems[0]
                if self._publish(uri, None, self._items(report)) and first.code.name == BAD_SETTING.name:
                    self._connection.tell(f"{report.source.shown}: {first.message}")
            yield True
        for uri in self._published.keys() - current:
            self._withdraw(uri)
        for method in sorted(self._outdated):
            self._connection.protocol.send_request(method)
        self._outdated.clear()
        self._project.release()

    @property
    def _pull_suffices(self) -> bool:
        return self._connection.client.pulls_diagnostics and self._connection.client.refreshes_diagnostics

    def _premature(self, report: Report) -> bool:
        """Whether the problems might vanish once indexing finds a program that imports the file."""
        if not report.problems or not self._indexer.worth_waiting_for:
            return False
        path = report.source.path
        programs = self._project.programs(path, limit=1)
        return any(found.language.has_imports and found.main.source.path == path for found in programs)

    def _show(self, document: Document, report: Report) -> None:
        client = self._connection.client
        earlier = self._reports.get(document)
        self._reports[document] = report
        missed = False
        if earlier and earlier.source is report.source:
            # The cause lies in another file, so the client will not ask again by itself.
            self._outdated.update(client.refreshes)
            missed = client.pulls_diagnostics and self._items(earlier) != self._items(report)
        if self._pull_suffices:
            if missed:
                self._outdated.add(lsp.WORKSPACE_DIAGNOSTIC_REFRESH)
        # What has been pushed is kept true until a pull takes its place.
        elif missed or not self._has_pulled or document.uri in self._published:
            if earlier is None:
                self._published.pop(document.uri, None)
            self._publish(document.uri, document.version, self._items(report))

    def _items(self, report: Report) -> list[Json]:
        if report.source.path in self._documents.out_of_step:
            return []
        return [self.diagnostic(report.source, problem) for problem in report.problems]

    def _withdraw(self, uri: str) -> None:
        if uri in self._published:
            self._publish(uri, None, [])
            del self._published[uri]

    def _publish(self, uri: str, version: int | None, items: list[Json]) -> bool:
        if self._published.get(uri) == (version, items):
            return False
        self._published[uri] = version, items
        params = {"uri": uri, "diagnostics": items} | ({} if version is None else {"version": version})
        self._connection.protocol.send_json(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
        return True
