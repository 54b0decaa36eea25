"""Borehole columns and sections."""
