"""What kind of file a link leads to, as far as its name and its stated format tell."""

import re
from functools import lru_cache

EDM_TYPES = ("IMAGE", "TEXT", "SOUND", "VIDEO", "3D")

_MIME_TYPES = {
    extension: mime_type
    for mime_type, extensions in {
        "image/jpeg": "jpg jpeg jpe",
        "image/png": "png",
        "image/gif": "gif",
        "image/tiff": "tif tiff",
        "image/webp": "webp",
        "image/bmp": "bmp",
        "image/jp2": "jp2",
        "image/svg+xml": "svg",
        "audio/mpeg": "mp3",
        "audio/mp4": "m4a",
        "audio/wav": "wav",
        "audio/flac": "flac",
        "audio/ogg": "ogg oga",
        "video/mp4": "mp4 m4v",
        "video/mpeg": "mpg mpeg",
        "video/webm": "webm",
        "video/ogg": "ogv",
        "video/quicktime": "mov",
        "video/x-msvideo": "avi",
        "application/pdf": "pdf",
        "application/epub+zip": "epub",
        "application/json": "json",
        "model/gltf-binary": "glb",
        "model/gltf+json": "gltf",
        "model/obj": "obj",
        "model/stl": "stl",
    }.items()
    for extension in extensions.split()
}
_MIME_TYPE = re.compile(r"(?:image|audio|video|text|model|application)/[\w.+-]+")
_EDM_TYPES = {"image": "IMAGE", "audio": "SOUND", "video": "VIDEO", "model": "3D"}
_DOCUMENTS = ("application/pdf", "application/epub+zip", "text/plain")


@lru_cache(maxsize=256)
def stated_mime_type(text: str) -> str | None:
    """The MIME type meant by `image/jpeg`, `JPEG` or `.jpg`."""
    text = text.partition(";")[0].strip(" .").lower()
    if known := _MIME_TYPES.get(text.removeprefix("image/")):
        return known
    return text if _MIME_TYPE.fullmatch(text) else None


def guessed_mime_type(link: str) -> str | None:
    """The MIME type that the end of a link, or of its path, suggests."""
    for name in (link.partition("?")[0], link):
        if mime_type := _MIME_TYPES.get(name.rpartition(".")[2].lower()):
            return mime_type
    return None


def edm_type(mime_type: str | None) -> str | None:
    if not mime_type:
        return None
    return "TEXT" if mime_type in _DOCUMENTS else _EDM_TYPES.get(mime_type.partition("/")[0])


def inferred_type(of_media: str | None, chosen: str | None) -> str | None:
    """The `edm:type` of a record that states none, from its main file and `--type`.

    An image or a PDF can show an object of any type, so there the museum's choice decides.
    """
    return of_media if of_media in ("SOUND", "VIDEO", "3D") else chosen or of_media
