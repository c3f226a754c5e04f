"""A client that harvests incrementally all the time, whatever happens to the server."""

import threading

import requests

from support import oai


class Watcher:
    def __init__(self, server, provider, set_code):
        self.titles = {}
        self.torn_commits = []
        self.pair = None  # two identifiers, and the mark that one commit gives both titles
        self._server, self._path, self._set = server, f"/oai/{provider}", set_code
        self._since = None
        self._turn, self._done = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()

    def harvest(self):
        """Only a harvest that reaches its end moves the date."""
        with self._turn:
            began, arguments = None, {"start": self._since} if self._since else {}
            for page in oai.pages(self._server, self._path, set=self._set, **arguments):
                began = began or page.findtext("oai:responseDate", namespaces=oai.NS)
                for item in oai.items_of(page):
                    if item.deleted:
                        self.titles.pop(item.key, None)
                    else:
                        self.titles[item.key] = item.text("dc:title")
            self._since = began

    def _watch(self):
        while not self._done.wait(0.2):
            try:
                self.harvest()
                self._look_for_half_a_commit()
            except (requests.RequestException, AssertionError):  # it is down, or answers 503
                continue

    def _look_for_half_a_commit(self):
        if pair := self.pair:
            *identifiers, mark = pair
            asked = {"verb": "GetRecord", "metadataPrefix": "edm"}
            pages = [oai.ask(self._server, self._path, identifier=i, **asked) for i in identifiers]
            first, last = (mark in oai.items_of(page)[0].text("dc:title") for page in pages)
            if first and not last and pair is self.pair:
                self.torn_commits.append(mark)
