"""Spreadsheets: CSV, TSV, XLSX and ODS, a record to a row."""
