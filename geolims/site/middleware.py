from django.http import HttpRequest, HttpResponse

from geolims.lab.middleware import Handler

# Figures are inline SVG with style attributes; scripts come only from the site's own files.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    """Add a Content-Security-Policy header to pages and SVG images.

    Should markup ever get past escaping, it can run no script and call no other site.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # Not on a PDF, where it would stop the browser's own viewer.
        if response.get("Content-Type", "").startswith(("text/html", "image/svg+xml")):
            response.setdefault("Content-Security-Policy", _POLICY)
        return response

    return middleware
