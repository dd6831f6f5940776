"""Answers that need no contacts: formula tables, estimates and coverage."""
