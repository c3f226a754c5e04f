"""`make texts`: adds the console's new texts to its catalogues."""

from eck_console.texts import CATALOGUES, all_texts

if __name__ == "__main__":
    CATALOGUES.refresh(all_texts())
    for language, text in CATALOGUES.missing(all_texts()):
        print(f"The console's {language}.po lacks: {text}")
