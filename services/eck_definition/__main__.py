"""`make texts`: rewrites the rule reference, and adds new texts to the catalogues."""

import sys
from pathlib import Path

from eck_definition.reference import rule_reference
from eck_definition.texts import CATALOGUES, all_texts

if __name__ == "__main__":
    Path(sys.argv[1]).write_text(rule_reference(), encoding="utf-8")
    CATALOGUES.refresh(all_texts())
    for language, text in CATALOGUES.missing(all_texts()):
        print(f"{language}.po lacks: {text}")
