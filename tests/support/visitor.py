"""Uses the console as a browser without scripts would: by the forms that its pages hold."""

from urllib.parse import urljoin

import lxml.html
import requests

from support.server import eventually


class Visitor:
    def __init__(self, url):
        self.url, self.session = url, requests.Session()
        self.response = self.page = None

    @property
    def text(self):
        return " ".join(" ".join(self.page.find(".//main").itertext()).split())

    @property
    def csrf(self):
        return self.page.xpath("//input[@name='csrf']/@value")[0]

    def open(self, path, **params):
        return self._arrive(self.session.get(urljoin(self.url, path), params=params))

    def press(self, label, within="", files=None, **typed):
        """Submits the form of the first button with this label, with `typed` laid over it."""
        path = f"{within}//button[normalize-space()=$label]"
        button = self.page.xpath(path, label=label)[0]
        form = next(button.iterancestors("form"))
        values = [(name, value) for name, value in form.form_values() if name not in typed]
        if button.get("name"):
            values.append((button.get("name"), button.get("value")))
        action = urljoin(self.response.url, button.get("formaction") or form.get("action") or "")
        values += [
            (name, each)
            for name, given in typed.items()
            for each in (given if isinstance(given, list) else [given])
        ]
        return self._arrive(self.session.post(action, data=values, files=files))

    def log_in(self, key):
        return self.open("/console/login").press("Log in", key=key)

    def _arrive(self, response):
        def settled():
            if 'http-equiv="refresh"' in self.response.text:
                self.response = self.session.get(self.response.url)
            return 'http-equiv="refresh"' not in self.response.text

        self.response = response
        eventually(settled)
        self.page = lxml.html.fromstring(self.response.text)
        return self
