"""Background jobs: the one mechanism behind documents, imports and mail.

A job is a database row, and a Celery message only tells a worker to look at it. So a message may be lost, late or
repeated, and a worker may die at any point. To add a kind of job:

1. Subclass `models.Job`, and give it a `status` field.
2. Subclass `runner.JobRunner`, and write its `run`.
3. Add a Celery task that calls the runner's `process`. Its name decides its queue (`CELERY_TASK_ROUTES`).
4. Register a sweep with `lab.sweeps` that calls the runner's `sweep`.
5. Save a row and pass it to the runner's `enqueue`. Show it with `views.render_status`.
"""
