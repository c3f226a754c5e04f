"""The aggregator's round trip: harvests, schedules, alerts, and what Europeana sends back."""
