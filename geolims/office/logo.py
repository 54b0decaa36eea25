"""The lab's logo. Only pixels are kept of an upload, so nothing else in the file can reach a page or a report."""

from io import BytesIO
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_MEGAPIXELS = 25
STORED_SIZE = (900, 900)


def logo_png(file: IO[bytes]) -> bytes:
    """Return an uploaded picture as a PNG no larger than `STORED_SIZE`, or raise `ValidationError`."""
    too_large = ValidationError(_("The picture is larger than %(limit)s megapixels.") % {"limit": MOST_MEGAPIXELS})
    try:
        with Image.open(file, formats=["PNG", "JPEG", "WEBP", "GIF", "BMP"]) as image:
            if image.width * image.height > MOST_MEGAPIXELS * 1_000_000:
                raise too_large
            picture = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise ValidationError(_("The file is damaged, or is not a PNG, JPEG, WebP, GIF or BMP picture.")) from None
    picture.thumbnail(STORED_SIZE)
    picture.info.clear()
    png = BytesIO()
    picture.save(png, "PNG")
    return png.getvalue()
