from django.db import migrations, models
from django.utils import timezone


class Migration(migrations.Migration):
    dependencies = [("delivery", "0001_initial")]

    operations = [
        migrations.AddField("delivery", "interruptions", models.PositiveSmallIntegerField(default=0, editable=False)),
        migrations.AddField("delivery", "leased_until", models.DateTimeField(editable=False, null=True)),
        migrations.AddField(
            "delivery", "queued_at", models.DateTimeField(default=timezone.now, editable=False), preserve_default=False
        ),
    ]
