"""Joining many PDFs into one, with one part in memory at a time. pypdf's own writer holds the whole result."""

from collections.abc import Iterable
from io import BytesIO
from typing import IO, Any

from pypdf import PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)


def join_pdfs(parts: Iterable[tuple[str, bytes]], out: IO[bytes], *, title: str) -> None:
    """Write `parts`, each a bookmark's title and a PDF, to `out` as one PDF. Pages keep their own footers."""
    file = _PdfWriter(out)
    page_tree, outline = file.reserve(), file.reserve()
    pages: list[IndirectObject] = []
    bookmarks = []
    for bookmark, content in parts:
        with PdfReader(BytesIO(content)) as reader:
            copied = _copy_pages(reader, file, page_tree)
        bookmarks.append((file.reserve(), bookmark, copied[0]))
        pages += copied
    file.write(
        page_tree, _dictionary(Type=NameObject("/Pages"), Kids=ArrayObject(pages), Count=NumberObject(len(pages)))
    )
    _write_outline(file, outline, bookmarks)
    root = _dictionary(
        Type=NameObject("/Catalog"), Pages=page_tree, Outlines=outline, PageMode=NameObject("/UseOutlines")
    )
    file.close(root, _dictionary(Title=TextStringObject(title)))


class _PdfWriter:
    """Writes a PDF's objects as they come, and at the end the table of where they are (ISO 32000-1, 7.5)."""

    def __init__(self, out: IO[bytes]) -> None:
        self._out = out
        self._offsets: list[int] = []
        out.write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def reserve(self) -> IndirectObject:
        """Return a reference to a new object, which is to be written later."""
        self._offsets.append(0)
        return IndirectObject(len(self._offsets), 0, None)

    def write(self, reference: IndirectObject, value: PdfObject) -> IndirectObject:
        self._offsets[reference.idnum - 1] = self._out.tell()
        self._out.write(b"%d 0 obj\n" % reference.idnum)
        value.write_to_stream(self._out)
        self._out.write(b"\nendobj\n")
        return reference

    def close(self, root: PdfObject, info: PdfObject) -> None:
        references = {"Root": self.write(self.reserve(), root), "Info": self.write(self.reserve(), info)}
        start, size = self._out.tell(), len(self._offsets) + 1
        self._out.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._out.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets)
        self._out.write(b"trailer\n")
        _dictionary(Size=NumberObject(size), **references).write_to_stream(self._out)
        self._out.write(b"\nstartxref\n%d\n%%%%EOF\n" % start)


def _copy_pages(reader: PdfReader, file: _PdfWriter, page_tree: IndirectObject) -> list[IndirectObject]:
    """Write a PDF's pages and all that they refer to, under new object numbers. Return the pages' references."""
    references: dict[int, IndirectObject] = {}
    unwritten: list[tuple[IndirectObject, Any]] = []

    def renumbered(value: Any) -> Any:
        if isinstance(value, IndirectObject):
            if value.pdf is not reader:  # renumbered already
                return value
            if value.idnum not in references:
                references[value.idnum] = file.reserve()
                unwritten.append((references[value.idnum], value.get_object()))
            return references[value.idnum]
        if isinstance(value, DictionaryObject | ArrayObject):
            for key, item in list(value.items()):
                value[key] = renumbered(item)
        return value

    pages = []
    for page in list(reader.pages):
        pages.append(file.reserve())
        if page.indirect_reference:
            references[page.indirect_reference.idnum] = pages[-1]
        page[NameObject("/Parent")] = page_tree
        unwritten.append((pages[-1], page))
    while unwritten:
        reference, value = unwritten.pop()
        file.write(reference, renumbered(value))
    return pages


def _write_outline(
    file: _PdfWriter, root: IndirectObject, bookmarks: list[tuple[IndirectObject, str, IndirectObject]]
) -> None:
    for index, (reference, title, page) in enumerate(bookmarks):
        entry = _dictionary(Title=TextStringObject(title), Parent=root, Dest=ArrayObject([page, NameObject("/Fit")]))
        if index:
            entry.update(_dictionary(Prev=bookmarks[index - 1][0]))
        if index + 1 < len(bookmarks):
            entry.update(_dictionary(Next=bookmarks[index + 1][0]))
        file.write(reference, entry)
    ends = {"First": bookmarks[0][0], "Last": bookmarks[-1][0]}
    file.write(root, _dictionary(Type=NameObject("/Outlines"), Count=NumberObject(len(bookmarks)), **ends))


def _dictionary(**values: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{name}"): value for name, value in values.items()})
