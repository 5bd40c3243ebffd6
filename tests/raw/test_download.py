"""`replicate download`, against a server that each test starts on 127.0.0.1."""

import hashlib
import io
import re
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest

from replication.raw import download, sources

FILES = {"first.txt": b"one\r\n" * 50_000, "inner.csv": b"a,b\n1,2\n" * 900, "last.xls": b"\0\xff"}
FIRST, ARCHIVE, LAST = (f"/a/b/c0ffee/{p}" for p in ("in/1.txt", "all of it.zip", "3.xls"))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def invented(name, address, member=""):
    content, path = FILES[name], address.removeprefix("/a/b/c0ffee/")
    checksum = hashlib.sha256(content).hexdigest()
    return sources.Source(name, "a/b", "c0ffee", path, member, len(content), checksum, "us", "none")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(self.path)
        self.server.asked.append(path)
        if path not in self.server.files:
            return self.send_error(404)
        content = self.server.files[path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if path in self.server.broken else content)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Stands in for GitHub in every test here, so that none can reach the real addresses."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.broken = [], set()
        archive = zipped({"notes.txt": "x", "the rates.csv": FILES["inner.csv"], "more/b.do": "y"})
        server.files = {FIRST: FILES["first.txt"], ARCHIVE: archive, LAST: FILES["last.xls"]}
        listed = [
            invented("first.txt", FIRST),
            invented("inner.csv", ARCHIVE, "the rates.csv"),
            invented("last.xls", LAST),
        ]
        monkeypatch.setattr(sources, "GITHUB", server.url)
        monkeypatch.setattr(download, "sources", lambda: listed)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.chdir(tmp_path)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def held(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*")}


def without(name):
    return {key: content for key, content in FILES.items() if key != name}


def test_every_file_arrives_and_only_one_member_of_the_zip_file(run, tmp_path):
    code, _, progress = run("download")
    assert code == 0 and held(tmp_path / "raw") == FILES
    assert re.findall(r"\[(\d)/3\] (\S+)", progress) == list(zip("123", FILES, strict=True))


def test_a_terminal_gets_a_progress_bar(run, monkeypatch, tmp_path):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "100%" in run("download")[2] and held(tmp_path / "raw") == FILES


def test_a_second_run_fetches_only_what_is_missing_or_altered(run, server, tmp_path):
    run("download", "--raw", folder := tmp_path / "new" / "folder")
    server.asked.clear()
    assert run("download", "--raw", folder)[0] == 0 and server.asked == []
    (folder / "last.xls").write_bytes(b"\0\xfe")
    assert run("download", "--raw", folder)[0] == 0 and server.asked == [LAST]
    assert held(folder) == FILES


def test_a_broken_transfer_leaves_no_part_and_is_resumed(run, server, tmp_path):
    server.broken.add(FIRST)
    code, _, errors = run("download")
    assert code == 2 and "first.txt: the connection failed or was broken off" in errors
    assert held(tmp_path / "raw") == without("first.txt")
    server.broken.clear()
    server.asked.clear()
    assert run("download")[0] == 0 and server.asked == [FIRST]
    assert held(tmp_path / "raw") == FILES


@pytest.mark.parametrize(
    ("path", "content", "name", "reason"),
    [
        (LAST, b"\0\xfe", "last.xls", "wrong SHA-256"),
        (LAST, FILES["last.xls"] + b"more", "last.xls", "wrong SHA-256"),
        (LAST, None, "last.xls", "answered 404"),
        (ARCHIVE, zipped({"the rates.csv": "other"}), "inner.csv", "wrong SHA-256"),
        (ARCHIVE, zipped({"other.csv": "x"}), "inner.csv", "does not contain 'the rates.csv'"),
        (ARCHIVE, b"<html>Sign in</html>", "inner.csv", "not a readable zip file"),
    ],
    ids=["altered", "longer", "gone", "altered member", "no member", "no zip file"],
)
def test_a_wrong_file_is_named_and_not_kept(run, server, tmp_path, path, content, name, reason):
    server.files[path] = content
    if content is None:
        del server.files[path]
    code, _, errors = run("download")
    assert code == 2 and re.search(f"{name}: .*{reason}.*{server.url}/a/b/c0ffee/", errors)
    assert held(tmp_path / "raw") == without(name)


def test_a_failed_download_leaves_the_old_file_alone(run, server, tmp_path):
    (tmp_path / "last.xls").write_bytes(b"mine")
    server.broken.add(LAST)
    assert run("download", "--raw", tmp_path)[0] == 2
    assert (tmp_path / "last.xls").read_bytes() == b"mine"


@pytest.mark.parametrize("end", ["", "/"])
def test_a_mirror_serves_the_files_under_their_local_names(run, server, tmp_path, end):
    server.files = {f"/copy/{name}": content for name, content in FILES.items()}
    assert run("download", "--mirror", f"{server.url}/copy{end}")[0] == 0
    assert held(tmp_path / "raw") == FILES and server.asked == list(server.files)


@pytest.mark.parametrize("mirror", ["", "some/folder", "http://", "{url}x", "{url}/?page=1"])
def test_a_mirror_must_be_the_address_of_a_folder(run, server, mirror):
    code, _, errors = run("download", "--mirror", mirror.format(url=server.url))
    assert code == 2 and "--mirror" in errors and server.asked == []


def test_a_folder_that_cannot_be_made_is_refused_before_any_transfer(run, server, tmp_path):
    (tmp_path / "raw").write_text("a file")
    code, _, errors = run("download")
    assert code == 2 and "raw: cannot write a folder there" in errors and server.asked == []


def test_a_missing_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "pooch", None)
    code, _, errors = run("download")
    assert code == 2 and "needs pooch" in errors and "pip install '.[data]'" in errors


def test_the_real_files_pass_through_a_mirror(run, server, monkeypatch, raw_folder, tmp_path):
    monkeypatch.setattr(download, "sources", sources.sources)
    server.files = {f"/{s.file}": (raw_folder / s.file).read_bytes() for s in sources.sources()}
    assert run("download", "--mirror", server.url)[0] == 0
    assert {f"/{name}": content for name, content in held(tmp_path / "raw").items()} == server.files
