"""One record as the body and headers of a deposit."""

import hashlib
import io
import re
import zipfile
from urllib.parse import quote

from eck_profiles.intake import mets
from eck_sets.push.targets import Target
from eck_shared.http.sword import BINARY, DIALECTS, METS, METS_1, SWORD_2
from eck_shared.xml.safexml import XML_DECLARATION, escape_attribute

# A name that would lead out of the folder that it is unpacked in, or be taken for a folder.
_UNSAFE_NAME = re.compile(r"(^|[/\\])\.{0,2}($|[/\\])|^[A-Za-z]:[/\\]")
_MANIFEST = (
    f'<mets xmlns="{mets.NAMESPACE}" xmlns:xlink="{mets.XLINK}" OBJID="{{key}}">'
    '<dmdSec ID="description"><mdRef LOCTYPE="URL" MDTYPE="OTHER" OTHERMDTYPE="{format}" '
    'xlink:href="{name}"/></dmdSec>'
    '<fileSec><fileGrp USE="CONTENT"><file ID="record" MIMETYPE="application/xml" '
    'CHECKSUMTYPE="MD5" CHECKSUM="{md5}"><FLocat LOCTYPE="URL" xlink:href="{name}"/></file>'
    "</fileGrp></fileSec>"
    '<structMap><div DMDID="description"><fptr FILEID="record"/></div></structMap></mets>'
)


def pack(
    target: Target, packaging: str | None, key: str, payload: bytes
) -> tuple[dict[str, str], bytes]:
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", key)[-100:]
    name, body = f"{stem}.xml", XML_DECLARATION + payload
    if packaging in (METS, METS_1):
        name = f"record-{name}"
        facts = {"name": name, "md5": _md5(body), "format": target.format.upper()}
        manifest = _MANIFEST.format(key=escape_attribute(key), **facts)
        body = _zipped({"mets.xml": XML_DECLARATION + manifest.encode(), name: body})
    elif packaging != BINARY:
        by_key = target.by_contract and not _UNSAFE_NAME.search(key)
        body = _zipped({key if by_key else name: body})
    is_new = target.sword == SWORD_2.version
    suffix = "xml" if packaging == BINARY else "zip"
    headers = {
        "Content-Type": f"application/{suffix}",
        "Content-Disposition": f"{'attachment; ' * is_new}filename={stem}.{suffix}",
    }
    headers |= {"In-Progress": "false"} if is_new else {"X-No-Op": "false", "X-Verbose": "true"}
    if not target.by_contract:
        headers |= {"Content-MD5": _md5(body), "Slug": quote(key, safe="")}
    if packaging:
        headers[DIALECTS[target.sword].packaging_header] = packaging
    return headers, body


def _md5(data: bytes) -> str:
    return hashlib.md5(data, usedforsecurity=False).hexdigest()


def _zipped(members: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
