"""Resetting a forgotten password by mail, on Django's own views and tokens."""
