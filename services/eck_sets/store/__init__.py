"""The tables of sets and records, and the functions that read and change them."""

from eck_sets.store.lookup import Rows, count_records, get_record, record_page
from eck_sets.store.record_store import PRESENT, RecordState, RecordStore, StoredRecord, records
from eck_sets.store.sets import RecordSet, details_of, find_sets, get_set, update_set
from eck_sets.store.versions import is_version, output_columns, output_in, source_in, verdict_in
