from django.dispatch import Signal

# Sent inside the writing transaction, after recorded rows of the model `sender` were added, changed or deleted.
# `changes` lists (row before, row after, fields); a row is None on the side where it does not exist.
rows_written = Signal()
