"""Stations and horizon masks."""
