from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("exchange", "0002_journal_files")]

    operations = [
        migrations.AddField(
            "import", "finished_at", models.DateTimeField(db_index=True, null=True, verbose_name="finished at")
        ),
        migrations.AlterField("import", "failure", models.JSONField(editable=False, null=True)),
        migrations.AlterField("import", "interruptions", models.PositiveSmallIntegerField(default=0, editable=False)),
        # These change no column, and so need not slow `geolims init`.
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField("import", "attempt", models.PositiveIntegerField(default=0, editable=False)),
                migrations.AlterField("import", "leased_until", models.DateTimeField(editable=False, null=True)),
                migrations.AlterField("import", "queued_at", models.DateTimeField(editable=False)),
            ]
        ),
    ]
