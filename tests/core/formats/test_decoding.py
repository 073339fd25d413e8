import io
import zipfile

import pytest

from tests.core.formats.reading import problem_of, read, refusal


def places(names):
    return "name,x,y\n" + "".join(f"{name},{index},1\n" for index, name in enumerate(names.split()))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Köln Liège Zürich Århus"),
        ("mac_roman", "Köln Liège Zürich"),
        ("cp850", "Köln Liège Zürich"),
        ("cp1250", "Łódź Kraków Gdańsk Plzeň"),
        ("cp1254", "İzmir Eskişehir Muğla"),
        ("cp1251", "Москва Казань Новосибирск Екатеринбург Самара"),
        ("cp932", "東京 大阪 名古屋 さいたま つくば 横浜"),
    ],
)
def test_legacy_code_page_is_found_and_reported(encoding, names):
    data = places(names).encode(encoding)
    assert problem_of(data)["labels"] == names.split()
    assert f"encoding taken to be {encoding}" in read(data).summary


def test_option_overrides_the_guess():
    assert problem_of(places("Plzeň Brno").encode("cp1250"), encoding="cp1250")["labels"] == ["Plzeň", "Brno"]
    assert "line 2: is not valid utf-8" in refusal(places("Köln Metz").encode("cp1252"), encoding="utf-8")
    assert "encoding: 'klingon' is not known" in refusal(places("A B"), encoding="klingon")


def test_stray_byte_in_utf8_is_reported_and_not_read_as_a_code_page():
    assert "line 4: is not valid utf-8" in refusal(places("Köln Liège").encode() + b"Z\xfcrich,5,5")


def test_zip_with_one_file_is_unpacked():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("places.csv", places("A B"))
    assert problem_of(file.getvalue())["labels"] == ["A", "B"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"%PDF-1.7", "a PDF"), (b"<html><table>", "HTML"), (bytes(range(256)), "not a text file")],
)
def test_file_of_another_sort_is_refused_as_what_it_is(data, cause):
    assert cause in refusal(data)
