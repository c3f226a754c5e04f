import io
import zipfile


def zipped(files, method=zipfile.ZIP_DEFLATED):
    """The bytes of a zip, from names to contents."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()
