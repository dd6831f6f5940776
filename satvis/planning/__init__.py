"""Answers that compare nothing: formula tables, estimates and contacts."""
