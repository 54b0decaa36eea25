"""The summary sheet of physical and mechanical properties."""
