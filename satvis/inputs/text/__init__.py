"""Decoding, tables, JSON and XML, numbers and times."""
