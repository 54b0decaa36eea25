from django.db import migrations, models

import geolims.lab.number_formats


class Migration(migrations.Migration):
    dependencies = [
        ("lab", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="counter",
            name="start",
            field=models.PositiveBigIntegerField(db_default=0, default=0),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="protocol_number_format",
            field=models.CharField(
                default="{N}/{YYYY}",
                max_length=30,
                validators=[geolims.lab.number_formats.validate_number_format],
                verbose_name="format of protocol numbers",
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="sample_number_format",
            field=models.CharField(
                default="{YY}-{NNNNN}",
                max_length=30,
                validators=[geolims.lab.number_formats.validate_number_format],
                verbose_name="format of lab numbers",
            ),
        ),
    ]
