"""Calls ECK with the habits of the original Java client, and fails where that would."""

from support.server import eventually

STOCK_ACCEPT = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"
_BOUNDARY = "gc0p4Jq0M2Yt08jU534c0p"


def multipart(*files, **texts):
    """XML parts are `record`, zips `records`; one counter runs over both."""
    parts, after_zip = [], False
    for name, value in texts.items():
        parts.append(f'Content-Disposition: form-data; name="{name}"\r\n\r\n{value}'.encode())
    for number, content in enumerate(files, 1):
        is_zip = content.startswith(b"PK")
        after_zip |= is_zip
        name = ("records" if is_zip else "record") + (f"_{number}" if number > 1 else "")
        kind = "application/zip" if after_zip else "application/xml; charset=UTF-8"
        head = f'Content-Disposition: form-data; name="{name}"; filename="filename_{number}"'
        parts.append(f"{head}\r\nContent-Type: {kind}\r\n\r\n".encode() + content)
    delimiter = f"--{_BOUNDARY}".encode()
    return b"".join(b"%b\r\n%b\r\n" % (delimiter, part) for part in parts) + delimiter + b"--\r\n"


def _null_keys(value):
    if isinstance(value, dict):
        return {key for key, inner in value.items() if inner is None} | _null_keys(
            [*value.values()]
        )
    return set().union(*map(_null_keys, value)) if isinstance(value, list) else set()


class JavaClient:
    def __init__(self, server):
        self._server = server

    def call(self, path, body=None, accept=STOCK_ACCEPT, statuses=(200, 202)):
        headers = {"Accept": accept, "User-Agent": "Java/1.8.0"}
        if body is not None:
            headers["Content-Type"] = f"multipart/form-data; boundary={_BOUNDARY}"
        method = "GET" if body is None else "POST"
        response = self._server.request(method, f"/ECKCore2{path}", data=body, headers=headers)
        assert response.status_code in statuses, response.text
        return response

    def json(self, path, body=None, may_be_null=(), **arguments):
        """Only a key that the client knows may be null."""
        response = self.call(path, body, **arguments)
        assert response.headers["Content-Type"].startswith("application/json")
        assert _null_keys(response.json()) <= set(may_be_null)
        return response.json()

    def settled_status(self, set_path):
        known = ("description", "liveSet", "contentType", "recordsToBeDeleted")

        def settled():
            status = self.json(f"{set_path}/status", may_be_null=known)
            return not status["queuedActions"] and status

        return eventually(settled)
