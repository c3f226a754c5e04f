"""`noop` and `requiredmetadata`."""

from eck_curation import Record, Status, Task

_USUALLY_REQUIRED = "dc.title, edm.type, edm.rights, edm.dataProvider"


class Noop(Task):
    def perform(self, record: Record) -> Status:
        return self.conclude(Status.SUCCESS, f"No operation performed on {record.handle}")


class RequiredMetadata(Task):
    suspendable = "any"

    def perform(self, record: Record) -> Status:
        item = f"Item: {record.handle}"
        if not record.edm:
            return self.conclude(Status.SKIP, f"{item} could not be read as a record")
        required = record.required_fields or self.properties.names("fields", _USUALLY_REQUIRED)
        filled = {name.casefold() for name in record.fields if record.values(name)}
        filled |= {name.casefold() for name in record.concealed_fields}
        if missing := [name for name in required if name.casefold() not in filled]:
            faults = "".join(f" missing required field: {name}" for name in missing)
            return self.conclude(Status.FAIL, item + faults)
        return self.conclude(Status.SUCCESS, f"{item} has all required fields")
