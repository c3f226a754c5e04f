"""An OAI-PMH repository whose answers a test can spoil."""

from support.lido import record
from support.loopback import Loopback

NOW = "2026-03-01T09:00:00Z"


def item(key, metadata=None, datestamp="2026-02-01T00:00:00Z", **overrides):
    """The OAI identifier says nothing of the record's own id."""
    metadata = record(key, **overrides) if metadata is None else metadata
    header = f"<identifier>oai:peer:{key[::-1]}</identifier><datestamp>{datestamp}</datestamp>"
    return f"<record><header>{header}</header><metadata>{metadata}</metadata></record>"


def deleted(key):
    header = f"<identifier>oai:peer:{key[::-1]}</identifier><datestamp>{NOW}</datestamp>"
    return f'<record><header status="deleted">{header}</header></record>'


def envelope(content, now=NOW):
    root = (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
    )
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{root}<responseDate>{now}</responseDate>'
    return f"{text}{content}</OAI-PMH>".encode(errors="surrogateescape")


def ok(body):
    return 200, {"Content-Type": "text/xml"}, body


def error(code, text=""):
    return ok(envelope(f'<error code="{code}">{text}</error>'))


def page(items, token="", size="", now=NOW):
    resumption = f'<resumptionToken completeListSize="{size}">{token}</resumptionToken>'
    return ok(envelope(f"<ListRecords>{''.join(items)}{resumption}</ListRecords>", now))


class Repository(Loopback):
    """Serves `pages`, lists of items. `faults[n]` are answers, or functions that give one, which
    page n (from 1) gets first. It is strict about arguments and ignores `from`."""

    def __init__(self):
        super().__init__()
        self.pages, self.faults, self.now = [], {}, NOW
        self.granularity, self.deletions = "YYYY-MM-DDThh:mm:ssZ", "persistent"
        self.with_token = {"verb", "resumptionToken"}

    @property
    def lists(self):
        return [each.query for each in self.requests if each.query["verb"] == "ListRecords"]

    def answer(self, request):
        if request.query["verb"] == "Identify":
            facts = f"<deletedRecord>{self.deletions}</deletedRecord>"
            facts += f"<granularity>{self.granularity}</granularity>"
            return ok(envelope(f"<Identify>{facts}</Identify>", self.now))
        token = request.query.get("resumptionToken")
        if token == "" or (token and set(request.query) != self.with_token):
            return error("badArgument")
        number = int(token.removeprefix("a+b/c= ")) if token else 1
        if self.faults.get(number):
            fault = self.faults[number].pop(0)
            return fault() if callable(fault) else fault
        if not self.pages:
            return error("noRecordsMatch")
        following = token_for(number + 1) if number < len(self.pages) else ""
        return page(self.pages[number - 1], following, now=self.now)


def token_for(number):
    return f"a+b/c= {number}"
