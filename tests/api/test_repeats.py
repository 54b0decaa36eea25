from geolims.journals.models import Journal
from geolims.samples.models import Sample


def test_a_repeat_registers_no_second_sample(api, api_of, project):
    body = {"project": project.pk, "depth_m": "2"}
    api.post("samples/", body | {"depth_m": "x"}, 400, key="k")
    first = api.post("samples/", body, key="k")
    assert api.post("samples/", body, key="k") == first
    api.post("samples/", body | {"depth_m": "3"}, 409, key="k")
    api.post("samples/", body, 400, key="k" * 151)
    assert api.post("samples/bulk/", [body, body], key="k") == api.post("samples/bulk/", [body, body], key="k")
    assert Sample.objects.count() == 3
    assert api_of("technician").post("samples/", body, key="k")["id"] != first["id"]
    Sample.objects.filter(pk=first["id"]).delete()
    api.post("samples/", body, 409, key="k")


def test_a_repeat_starts_no_second_journal(api, sample):
    body = {"sample": sample.pk, "method": "gost-5180"}
    assert api.post("journals/", body, key="k") == api.post("journals/", body, key="k")
    api.post("journals/", body | {"method": "gost-23161"}, 409, key="k")
    assert Journal.objects.count() == 1
