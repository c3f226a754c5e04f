"""Makes a page of each record, and a bundle of the pages with their hit list."""

import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path

from lxml import etree

from eck_preview import pages, view
from eck_preview.external_services import OutsideService
from eck_preview.quotations import discreet_outcome
from eck_profiles.batch.driver import Batch, Judged
from eck_profiles.batch.spool import unpack_source
from eck_profiles.checks.service_causes import TEMPLATE_FAILED
from eck_profiles.model import SourceRecord
from eck_profiles.model.amendments import Amendment
from eck_profiles.pipeline import Outcome
from eck_shared.errors import BadInputError, EckError
from eck_shared.http import ZIP
from eck_shared.jobs import Result
from eck_shared.xml import safexml
from eck_shared.xml.sandbox import Sandbox

BUNDLE, FIRST_PAGE = "Preview.zip", "index.html"
HITS_PER_PAGE = 48
_PATIENCE = 3  # slow failures in a row, after which a template is given up
_SLOW_FAILURES = ("time-limit", "memory-limit", "timeout")


@dataclass(frozen=True)
class Preview:
    folder: Path
    batch: Batch
    name: str  # of the template
    template: bytes | OutsideService | None  # None is the built-in one
    css: str = ""
    amendments: tuple[Amendment, ...] = ()
    xhtml: bool = False

    def at_once(self, packed: bool) -> Result:
        """`packed` says that the upload is one stored record, not a file to split."""
        if packed:
            return self._bundle(self.judge([self._unpacked()], alone=True))
        alone = len(list(islice(self.batch.sources(), 2))) == 1
        return self._bundle(self.batch.run(partial(self.judge, alone=alone)))

    def assemble(self, chunks: int) -> Result:
        return self._bundle(self.batch.results(self.folder, chunks))

    def _unpacked(self) -> SourceRecord:
        try:
            return unpack_source(self.batch.files[0][0].read_bytes())
        except (ValueError, TypeError, KeyError):
            message = "The part `source` is no stored record. Send a file as `record`."
            raise BadInputError("bad-source", message) from None

    def judge(self, sources: list[SourceRecord], alone: bool = False) -> list[Judged]:
        """What is made of a record is its `preview` element, a line break, and its own page."""
        slow_failures, results = 0, []
        with ExitStack() as stack:
            own_page = self._own_pages(stack)
            for source in sources:
                outcome, page = discreet_outcome(source, self.batch.options, self.amendments), b""
                if own_page and outcome.edm and slow_failures >= _PATIENCE:
                    outcome.verdict.findings.append(TEMPLATE_FAILED())
                elif own_page and outcome.edm:
                    try:
                        page, slow_failures = own_page(outcome), 0
                    except EckError as error:
                        if alone:
                            raise
                        slow_failures += error.code in _SLOW_FAILURES
                        outcome.verdict.findings.append(TEMPLATE_FAILED(error.message))
                shown = etree.tostring(view.preview(outcome.verdict, outcome.edm))
                results.append(Judged(outcome.verdict, shown + b"\n" + page))
        return results

    def _own_pages(self, stack: ExitStack) -> Callable[[Outcome], bytes] | None:
        template = self.template
        if template is None:
            return None
        if isinstance(template, OutsideService):
            return lambda outcome: pages.finished(
                template.page(outcome.render("edm")), self.css, self.xhtml
            )
        what = f"The template {self.name!r}"
        run = stack.enter_context(Sandbox(what, pages.prepare_own, template, self.css, self.xhtml))
        return lambda outcome: run(etree.tostring(view.document(outcome)))

    def _bundle(self, judged: Iterable[Judged]) -> Result:
        """One record's page, or else the hit list, is the first entry."""
        judged = iter(judged)
        first = list(islice(judged, 2))
        with zipfile.ZipFile(self.folder / BUNDLE, "w", zipfile.ZIP_DEFLATED) as archive:
            if len(first) == 1:
                archive.writestr(FIRST_PAGE, self._detail(*_parts(first[0])))
                accepted, total = int(first[0].verdict.accepted), 1
            else:
                accepted, total = self._write_all(archive, chain(first, judged))
        return Result({ZIP: BUNDLE}, accepted, total - accepted)

    def _write_all(self, archive: zipfile.ZipFile, judged: Iterator[Judged]) -> tuple[int, int]:
        accepted = total = 0
        coming = list(islice(judged, HITS_PER_PAGE))
        while group := [_parts(each) for each in coming]:
            coming = list(islice(judged, HITS_PER_PAGE))
            number = total // HITS_PER_PAGE + 1
            hits = etree.Element("hits", first=str(total + 1), last=str(total + len(group)))
            if number > 1:
                hits.set("previous", _hit_list(number - 1))
            if coming:
                hits.set("next", _hit_list(number + 1))
            for position, (shown, _) in enumerate(group, total + 1):
                shown.attrib.update({"page": f"record-{position}.html", "list": _hit_list(number)})
                hits.append(shown)
            archive.writestr(_hit_list(number), pages.built_in(hits, self.css, xhtml=False))
            for shown, page in group:
                archive.writestr(shown.attrib["page"], self._detail(shown, page))
            accepted += sum(shown.get("accepted") == "yes" for shown, _ in group)
            total += len(group)
        return accepted, total

    def _detail(self, shown: etree._Element, own_page: bytes) -> bytes:
        return own_page or pages.built_in(shown, self.css, self.xhtml)


def _parts(judged: Judged) -> tuple[etree._Element, bytes]:
    """The verdict is taken anew, since comparing the records may have added to it."""
    verdict, output, _ = judged
    if not output:
        return view.preview(verdict, None), b""
    markup, _, page = output.partition(b"\n")
    shown = safexml.parse(markup)
    etree.strip_elements(shown, "finding")
    view.judge(shown, verdict)
    return shown, page


def _hit_list(number: int) -> str:
    return FIRST_PAGE if number == 1 else f"hits-{number}.html"
