"""A sample's passport, as a page and as a PDF."""
