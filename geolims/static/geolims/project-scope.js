// Boreholes and geological units are offered, and added, within the project that the form has chosen.
"use strict";
window.django.jQuery(($) => {
  const project = $("#id_project");
  const scoped = ["location", "unit"];

  $.ajaxPrefilter((request) => {
    const field = new URLSearchParams(request.data).get("field_name");
    if (scoped.includes(field) && project.val()) request.data += `&within_project=${project.val()}`;
  });

  function pointAddLinks() {
    for (const link of scoped.map((name) => document.getElementById(`add_id_${name}`)).filter(Boolean)) {
      const url = new URL(link.href);
      url.searchParams.set("project", project.val() ?? "");
      link.href = url;
    }
  }
  project.on("change", pointAddLinks);
  pointAddLinks();
});
