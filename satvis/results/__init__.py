"""Typed results: what planning and comparison hand to reporting and to users."""
