import sys

import pytest

from tools import glossary, messages


def faults_of(root, entry, folder="plugins/new"):
    catalogue = root / folder / "locale/ru.po"
    catalogue.parent.mkdir(parents=True)
    catalogue.write_text(f'msgid "Text"\n{entry}\n', encoding="utf-8")
    return list(glossary.faults([root], root))


def test_a_fault_names_the_catalogue_the_word_and_the_term_to_use(tmp_path):
    assert faults_of(tmp_path, 'msgstr "На подносе"') == [
        "plugins/new/locale/ru.po: the glossary has «групповое взвешивание», not «подносе»: 'На подносе'"
    ]


@pytest.mark.parametrize("string", ["Отчёты", "ОТЧЕТ", "По номеру заказчика", "Вид грунта"])
def test_a_ruled_out_phrase_is_found_in_any_form(tmp_path, string):
    assert len(faults_of(tmp_path, f'msgstr "{string}"')) == 1


@pytest.mark.parametrize("string", ["Отсчёт", "Одометрический модуль", "Номер пробы у заказчика", "Аттестат"])
def test_only_whole_words_are_ruled_out(tmp_path, string):
    assert not faults_of(tmp_path, f'msgstr "{string}"')


def test_every_plural_form_is_read(tmp_path):
    assert len(faults_of(tmp_path, 'msgid_plural "Texts"\nmsgstr[0] "модуль"\nmsgstr[1] "плагина"')) == 1


def test_a_label_that_workbooks_are_read_by_passes_in_its_own_catalogue(tmp_path):
    assert not faults_of(tmp_path, 'msgstr "Вид грунта"', folder="plugins/gost-5180")


def test_the_check_follows_the_table_in_the_document(tmp_path, monkeypatch, capsys):
    plugin = str(glossary.ROOT / "plugins/gost-20522")
    monkeypatch.setitem(sys.modules, "glossary", glossary)  # the name that it has beside the script
    monkeypatch.setattr(messages, "faults", lambda _places: [])  # extracting the source's strings is slow
    assert messages.main("check", plugin) == 0
    stricter = tmp_path / "glossary.md"
    stricter.write_text("| outlier | промах | | `выброс*` |\n", encoding="utf-8")
    monkeypatch.setattr(glossary, "GLOSSARY", stricter)
    assert messages.main("check", plugin) == 1
    assert "«промах», not «выброс»" in capsys.readouterr().out
