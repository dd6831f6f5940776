"""Arithmetic as a spreadsheet writes it. It is parsed here, and never run as Python."""
