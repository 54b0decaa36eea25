"""Calculations and charts over a project's samples."""
