from geolims.samples.models import Sample

ADD = "/admin/samples/sample/add/"


def test_a_form_sent_twice_registers_one_sample(technician, project):
    def opened():
        page = technician.get(ADD)
        assert f'name="_form_key" value="{page.context["form_key"]}"' in page.text
        return {
            "_form_key": page.context["form_key"],
            "project": project.pk,
            "depth_m": "2",
            "kind": Sample.Kind.values[0],
        }

    form = opened()
    assert technician.post(ADD, form | {"depth_m": "x"}).status_code == 200
    assert technician.post(ADD, form).url == technician.post(ADD, form).url
    assert Sample.objects.count() == 1
    technician.post(ADD, form | {"depth_m": "3"})
    technician.post(ADD, opened())
    assert Sample.objects.count() == 3
