import io
import struct
import zipfile
import zlib

import inflate64

DEFLATE_64 = 9


def zipped(files, method=zipfile.ZIP_DEFLATED):
    """The bytes of a zip, from names to contents."""
    if method == DEFLATE_64:
        return _deflated_64(files)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def _deflated_64(files):
    """`zipfile` cannot write this method, so it stores what is packed already."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            plain = content.encode() if isinstance(content, str) else content
            deflater = inflate64.Deflater()
            archive.writestr(name, deflater.deflate(plain) + deflater.flush())
            member = archive.getinfo(name)
            member.compress_type, member.CRC = DEFLATE_64, zlib.crc32(plain)
            member.file_size = len(plain)
    return data.getvalue()


def with_directory_field(data, offset, form, value):
    """The zip with another number in its directory's first entry."""
    changed = bytearray(data)
    struct.pack_into(form, changed, data.index(b"PK\1\2") + offset, value)
    return bytes(changed)
