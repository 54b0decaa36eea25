from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("delivery", "0002_job_fields"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="delivery",
            name="only_unfinished_delivery_is_due",
        ),
        migrations.AlterField(
            model_name="delivery",
            name="status",
            field=models.CharField(
                choices=[
                    ("queued", "Waiting"),
                    ("sending", "Being sent"),
                    ("sent", "Sent"),
                    ("saved", "Only saved as a file"),
                    ("failed", "Not delivered"),
                ],
                default="queued",
                max_length=10,
                verbose_name="status",
            ),
        ),
        migrations.AddConstraint(
            model_name="delivery",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("due_at__isnull", True), ("status__in", ["sent", "saved", "failed"])),
                    models.Q(("due_at__isnull", False), ("status__in", ["queued", "sending"])),
                    _connector="OR",
                ),
                name="only_unfinished_delivery_is_due",
            ),
        ),
    ]
