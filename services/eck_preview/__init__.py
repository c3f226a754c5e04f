"""The Preview service: shows records as Europeana would."""
