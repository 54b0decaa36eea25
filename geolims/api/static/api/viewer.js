const viewer = document.getElementById("viewer");
window.SwaggerUIBundle({ domNode: viewer, url: viewer.dataset.schema, deepLinking: true, validatorUrl: null });
