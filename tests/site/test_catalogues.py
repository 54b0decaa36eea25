"""The quick reader of `.po` files agrees with Babel."""

from pathlib import Path

import pytest

from geolims.sdk._catalogues import read_catalogue, read_plain_entries, read_with_babel

ROOT = Path(__file__).parents[2]
ENTRY = 'msgid "sand"\nmsgstr "песок"\n'


def test_every_catalogue_of_the_product_is_plain_and_is_read_as_babel_reads_it():
    files = [*ROOT.glob("geolims/**/locale/ru.po"), *ROOT.glob("plugins/*/*/locale/ru.po")]
    assert len(files) > 10
    for file in files:
        assert read_plain_entries(file.read_text(encoding="utf-8")) == read_with_babel(file), file


@pytest.mark.parametrize(
    "content",
    [
        f'# a note\n#, fuzzy\nmsgctxt "c"\nmsgid ""\n"a\\n"\n"\\"b\\\\"\nmsgstr "\\tб"\n\n{ENTRY}'.encode(),
        f'msgid "a"\nmsgid_plural "as"\nmsgstr[0] "б"\nmsgstr[1] "в"\n\n{ENTRY}'.encode(),
        f'#~ msgid "old"\n#~ msgstr "старое"\n\n{ENTRY}'.encode(),
        f'msgid "a"\nmsgstr ""\n\n{ENTRY}'.encode(),
        f'msgid "a"\nmsgstr "a\tb"\n\n{ENTRY}'.encode(),
        f'{ENTRY}\nmsgid "sand"\nmsgstr "другой"\n'.encode(),
        f'msgid ""\nmsgstr "Content-Type: text/plain; charset=cp1251\\n"\n\n{ENTRY}'.encode("cp1251"),
        ENTRY.replace("\n", "\r\n").encode(),
        ENTRY.strip().encode(),
    ],
)
def test_so_is_an_unusual_one(tmp_path, content):
    file = tmp_path / "ru.po"
    file.write_bytes(content)
    assert read_catalogue(file) == read_with_babel(file)
    assert ("", "sand") in read_catalogue(file)
