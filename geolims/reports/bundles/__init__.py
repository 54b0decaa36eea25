"""A bundle is all of a project's protocols in one file. It is a report whose parts are ordinary protocols."""
