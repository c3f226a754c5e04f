"""Durable jobs: their records, their steps, and the processes that run them."""
