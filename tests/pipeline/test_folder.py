import json
from pathlib import Path

import pytest

from loftsman.core.errors import InputError
from loftsman.exports.file_names import file_stem
from loftsman.pipeline.folder import GENERATOR, MANIFEST, files_in, publish, staging


def build(folder, text, *names):
    with staging(folder) as stage:
        for name in names:
            (stage / name).parent.mkdir(exist_ok=True)
            (stage / name).write_text(text)
        write_manifest(stage, files_in(stage))
        publish(stage, folder)


def write_manifest(folder, names):
    (folder / MANIFEST).write_text(json.dumps({"generator": GENERATOR, "files": names}))


def contents(folder):
    return {name: (folder / name).read_text() for name in files_in(folder)}


def test_a_build_removes_what_the_last_one_wrote_and_nothing_else(tmp_path):
    build(tmp_path, "old", "hull.stl", "lifts/1.dxf", "moulds/1.dxf")
    (tmp_path / "lifts/notes.txt").write_text("mine")
    build(tmp_path, "new", "hull.stl")
    assert files_in(tmp_path) == [MANIFEST, "hull.stl", "lifts/notes.txt"]
    assert (tmp_path / "hull.stl").read_text() == "new"
    assert not (tmp_path / "moulds").exists()


@pytest.mark.parametrize("name", ["hull.stl", MANIFEST, "lifts"])
def test_a_file_of_the_users_own_is_never_overwritten(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match=f"{name} is in the way"):
        build(tmp_path, "new", "hull.stl", "lifts/1.dxf")
    assert contents(tmp_path) == {name: "{}"}


def test_an_edited_manifest_cannot_reach_outside_the_folder(tmp_path):
    folder, precious = tmp_path / "out", tmp_path / "precious.txt"
    folder.mkdir()
    precious.write_text("mine")
    (folder / "link").symlink_to(tmp_path)
    write_manifest(folder, ["../precious.txt", str(precious), "link/precious.txt", 7, "", "\0"])
    build(folder, "new", "hull.stl")
    assert precious.read_text() == "mine"


def test_a_build_does_not_write_through_a_link(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "out/lifts").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="lifts is in the way"):
        build(tmp_path / "out", "new", "lifts/1.dxf")
    assert not files_in(tmp_path / "elsewhere")


@pytest.mark.parametrize("moves_made", range(6))
def test_an_interruption_at_any_move_restores_the_last_build(tmp_path, monkeypatch, moves_made):
    build(tmp_path, "old", "hull.stl", "lifts/1.dxf")
    before = contents(tmp_path)
    replace, count = Path.replace, iter(range(100))

    def interrupted(source, target):
        replace(source, target)
        if next(count) == moves_made:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        build(tmp_path, "new", "hull.stl", "lifts/2.dxf")
    assert contents(tmp_path) == before


def test_a_first_build_that_fails_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError), staging(tmp_path / "a/b"):
        raise ZeroDivisionError
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "stem"),
    [("Lift 03a", "lift-03a"), ("../../x", "x"), ("C:\\y", "c-y"), ("..", "_"), ("NUL", "nul_")],
)
def test_a_typed_name_becomes_a_plain_file_name(name, stem):
    assert file_stem(name) == stem
