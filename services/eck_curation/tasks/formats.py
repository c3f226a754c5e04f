"""`profileformats`: how many files there are of each format."""

from collections import Counter

from eck_curation import Container, Status, Task
from eck_curation.tasks.support.files import files_of

# The formats that browsers show as they are.
_SUPPORTED = """image/jpeg, image/png, image/gif, image/webp, audio/mpeg, audio/wav, audio/flac,
    video/mp4, video/webm, application/pdf, text/plain"""
_NAMES = {"audio/mpeg": "MP3", "text/plain": "Text", "video/x-msvideo": "AVI"}
_UNKNOWN = "application/octet-stream"


class ProfileFormats(Task):
    distributive = True

    def perform_all(self, container: Container) -> Status:
        supported, counts = self.properties.names("supported", _SUPPORTED), Counter[str]()
        for record in container.records():
            counts.update(_described(f.mime_type, supported) for f in files_of(self, record))
        if not counts:
            return self.conclude(Status.SKIP, f"{container.handle} has no files")
        lines = (f"{count} {described}" for described, count in counts.most_common())
        return self.conclude(Status.SUCCESS, "\n".join(lines))


def _described(mime_type: str | None, supported: list[str]) -> str:
    if mime_type is None or (mime_type := mime_type.lower()) == _UNKNOWN:
        return "(U) Unknown"
    name = mime_type.partition("/")[2].partition("+")[0].removeprefix("x-").upper() or mime_type
    return f"({'S' if mime_type in supported else 'K'}) {_NAMES.get(mime_type, name)}"
