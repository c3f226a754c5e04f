"""What a service needs to answer requests."""

from eck_shared.http.batches import ZIP, Batches, is_batch
from eck_shared.http.handlers import OPERATOR, RUNTIME, asking, caller, read_json, reading, writing
from eck_shared.http.job_routes import accepted
from eck_shared.http.module_actions import neither_batches_nor_statistics, without_batches
from eck_shared.http.openapi import documented
from eck_shared.http.params import Params, checked_text, path_of, printable
from eck_shared.http.service import Service
from eck_shared.http.uploads import Upload, UploadedFile, read_rules, receive
