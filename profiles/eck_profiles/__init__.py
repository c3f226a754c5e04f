"""Formats, crosswalks, Europeana's rules and tiers. No network, no database."""

import sys
from importlib import import_module

# Programs written for release 0.1 import the arguments of `pipeline.process` from these.
_FORMER_MODULES = {"source": "model.source", "edm.model": "model.edm", "edm.media": "checks.media"}
for _former, _present in _FORMER_MODULES.items():
    sys.modules[f"{__name__}.{_former}"] = import_module(f"{__name__}.{_present}")
