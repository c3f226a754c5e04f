"""Rounds of supplying, harvesting and pushing, each with a fault and then a check of everything."""

import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from lxml import etree

from eck_client import ApiError, Client
from faults.watcher import Watcher
from support import oai
from support.lido import record, wrap

SIZES = {"harvested": 600, "pushed": 8}
_PATIENCE = 300


def insist(call, *arguments, **keywords):
    """Repeat a request while ECK is away. A 500 is a fault of its own."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return call(*arguments, **keywords)
        except ApiError as error:
            if error.status not in (0, 502, 503, 504) or time.monotonic() > deadline:
                raise
            time.sleep(0.1)


class Rounds:
    def __init__(self, installation, seed, corpus, folder):
        self._eck, self._seed, self._corpus, self._folder = installation, seed, corpus, folder
        self._museum = Client(installation.museum.url, retries=0)
        self._aggregator = Client(installation.aggregator.url, retries=0)
        self._titles = {name: {} for name in SIZES}  # what must be live
        self._rejected = set()
        self._seen, self._names = {}, {}

    def run(self, count):
        """Yields the name of each round's fault, once the round has passed."""
        self._connect()
        with self._museum, self._aggregator, Watcher(self._eck.museum, "m", "harvested") as watcher:
            self._round(0, watcher, None)
            for number in range(1, count + 1):
                faults = sorted(self._eck.faults)
                self._round(number, watcher, fault := faults[number % len(faults)])
                yield fault

    def _connect(self):
        museum, aggregator = self._museum, self._aggregator
        for name in SIZES:
            museum.request("PATCH", f"/api/v1/sets/m/{name}", json={})
            aggregator.request("PATCH", f"/api/v1/sets/a/{name}", json={})
        source = {"url": f"{museum.url}/oai/m", "prefix": "edm", "set_spec": "harvested"}
        aggregator.request("PUT", "/api/v1/sources/a/harvested/m", json=source)
        target = {"url": f"{aggregator.url}/sword2/a/pushed"}
        museum.request("PUT", "/api/v1/sets/m/pushed/targets/a", json=target)

    def _round(self, number, watcher, fault):
        chance = random.Random(f"{self._seed}/{number}")
        before = dict(self._titles["harvested"])
        changes = {name: self._change(name, f"round {number}.", chance) for name in SIZES}
        ends = [self._names.get(key, [None])[0] for key in ("0", "599")]
        watcher.pair = (*ends, f"round {number}.") if number else None
        with ThreadPoolExecutor(1) as background:
            # The work's length varies, so the fault is set off at the start of one of its phases.
            phase, delay, lasts = chance.randrange(3), chance.uniform(0, 1.5), chance.uniform(0, 2)

            def hurt():
                time.sleep(delay)
                self._eck.faults[fault](lasts)

            steps = [lambda: self._supply(changes), self._harvest, self._push]
            for position, step in enumerate(steps):
                if position == phase:
                    hurting = background.submit(hurt if fault else time.time)
                step()
            hurting.result()
        # A harvest or push may rightly fail while its peer is down, but not afterwards.
        assert self._harvest(), "the harvest fails"
        assert self._push(), "the push fails"
        self._finish(self._aggregator, insist(self._aggregator.supply, "a", "pushed", commit=True))
        watcher.pair = None
        self._check(watcher, before)

    def _change(self, name, mark, chance):
        titles, keys = self._titles[name], [str(n) for n in range(SIZES[name])]
        deleted = [key for key in keys[1:-1] if key in titles and chance.random() < 0.08]
        for key in deleted:
            del titles[key]
        for key in keys:
            if key not in deleted and (key in (keys[0], keys[-1]) or chance.random() < 0.6):
                titles[key] = f"Jug {key} of {mark}"
        records = [record(key, title) for key, title in sorted(titles.items())]
        if name == "harvested":
            self._rejected.add(mark)
            records += [record(mark, rights=None), record("0", "Another object", work_id=mark)]
        return {"files": [wrap(*records)], "delete": deleted, "commit": True}

    def _supply(self, changes):
        promised = [insist(self._museum.supply, "m", name, **changes[name]) for name in SIZES]
        for jobs in promised:
            self._finish(self._museum, jobs)

    def _finish(self, client, jobs):
        return insist(client.wait, jobs, timeout=_PATIENCE)

    def _try(self, client, path, body):
        jobs = insist(client.request, "POST", path, json=body).json()["jobs"]
        try:
            return self._finish(client, jobs)
        except ApiError as error:
            if error.code != "job-failed":
                raise
            print(f"  {error}")
            return None

    def _harvest(self):
        body = {"commit": True, "confirm": True}
        return self._try(self._aggregator, "/api/v1/sources/a/harvested/m/run", body)

    def _push(self):
        body = {"again": ["failed", "unknown"]}
        return self._try(self._museum, "/api/v1/sets/m/pushed/push", body)

    def _check(self, watcher, before):
        museum, expected = self._eck.museum, self._titles["harvested"]
        for name, titles in self._titles.items():
            for server, provider in ((museum, "m"), (self._eck.aggregator, "a")):
                live = [
                    item for item in oai.harvest(server, provider, set=name) if not item.deleted
                ]
                found = sorted(item.text("dc:title") for item in live)
                assert found == sorted(titles.values()), f"{provider}/{name} is not as supplied"

        kept = self._museum.records("m", "harvested", query="state = error", limit=1000)["items"]
        assert self._rejected <= {each["id"] for each in kept}, "a rejected record has vanished"
        assert any(each["id"].startswith("0~") for each in kept), "a clashing record has vanished"

        watcher.harvest()
        assert watcher.titles == expected, "the incremental harvester has missed something"
        assert not watcher.torn_commits, "half a commit was seen"
        items = {item.key: item for item in oai.harvest(museum, "m", set="harvested")}
        assert set(self._seen) <= set(items), "a withdrawn record has no tombstone"
        for key, item in items.items():
            if key in self._seen and before.get(key) == expected.get(key):
                assert item.datestamp == self._seen[key].datestamp, "a datestamp has moved"
            if not item.deleted:
                about = item.metadata.xpath("edm:ProvidedCHO/@rdf:about", namespaces=oai.NS)
                names = (item.identifier, *about)
                assert self._names.setdefault(key, names) == names, "an identifier has changed"
        self._seen = items
        self._check_edm([item for item in items.values() if not item.deleted][::40])

    def _check_edm(self, sample):
        if self._corpus:
            paths = [self._folder / f"sample-{n}.xml" for n in range(len(sample))]
            for path, item in zip(paths, sample, strict=True):
                path.write_bytes(etree.tostring(item.metadata))
            judge = [sys.executable, self._corpus / "tools/edm-verdict", *paths]
            subprocess.run(judge, check=True, stdout=subprocess.DEVNULL)
