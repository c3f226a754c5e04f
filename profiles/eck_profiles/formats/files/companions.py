"""Files that come with an export and hold no records: media, a README, `.DS_Store`.

Media and documents are still searched for records. Their names only spare them a finding.
"""

import re

_SYSTEM_FILE = re.compile(
    r"(^|/)(__MACOSX|\.git|\.svn|\.Trashes|\.Spotlight-V100|\.fseventsd)(/|$)"
    r"|(^|/)(\._[^/]*|~\$[^/]*|\.~lock\.[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|Icon\r)$",
    re.IGNORECASE,
)
_MEDIA_NAME = re.compile(
    r"\.(jpe?g|jp[2x]|png|gif|tiff?|bmp|webp|avif|heic|svg|psd|dng|cr2|nef|pdf|epub|djvu"
    r"|mp[34]|m4[av]|wav|aiff?|flac|og[agv]|wm[av]|mov|avi|mkv|webm|mpe?g"
    r"|gl(b|tf)|obj|stl|ply|fbx|dae|usdz)$",
    re.IGNORECASE,
)
_MEDIA_START = re.compile(rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\0|MM\0\*|%PDF-|RIFF|OggS|fLaC")
_DOCUMENT_NAME = re.compile(
    r"\.(txt|md|rst|rtf|docx?|odt|html?|css|log|xsd|xslt?|dtd|sch|xmp|mtl|md5|sha\d+|ini)$"
    r"|(^|/)(\.[^/.]*|readme|liesmich|licen[cs]e|copying|notice|changelog|(md5|sha\d+)sums)$",
    re.IGNORECASE,
)


def is_system_file(name: str) -> bool:
    return bool(_SYSTEM_FILE.search(name))


def is_media(name: str, head: bytes) -> bool:
    return bool(_MEDIA_NAME.search(name) or _MEDIA_START.match(head))


def is_document(name: str) -> bool:
    return bool(_DOCUMENT_NAME.search(name))
