from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("journals", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="submission",
            name="reading_ids",
            field=models.JSONField(default=list),
        ),
    ]
