"""Small catalogues of nested light curves, and a server on loopback for them."""

import hashlib
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

import numpy as np

from qsosift.curves.raw import RawCurve
from tests.samples import long_table, walk


def nested_curves(count):
    from nested_pandas import NestedFrame

    rows = long_table(RawCurve(f"o{seed}", *walk(seed, 20).arrays) for seed in range(count))
    ids = list(rows["id"].unique())
    objects = NestedFrame({"id": ids, "ra": np.linspace(5, 300, count), "dec": 10.0}, index=ids)
    return objects.join_nested(rows.set_index("id"), "lc").reset_index(drop=True)


class Files(BaseHTTPRequestHandler):
    """A folder over HTTP, and with as much of S3 as reading needs. Its subfolders are buckets."""

    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        path, query = server.folder / unquote(address.path[1:]), dict(parse_qsl(address.query))
        if server.is_private and "Authorization" not in self.headers:
            return self.reply(403, b"<Error><Code>AccessDenied</Code></Error>")
        if "list-type" in query:
            return self.reply(200, self.listing(path, query.get("prefix", "")))
        if not path.is_file():
            return self.reply(404, b"<Error><Code>NoSuchKey</Code></Error>")
        if server.is_failing and path.name.startswith("Npix") and self.command == "GET":
            return self.reply(503, b"")
        content = path.read_bytes()
        headers = {"ETag": f'"{hashlib.sha1(content).hexdigest()}"'} if server.is_capable else {}
        wanted = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        if not (wanted and server.is_capable):
            return self.reply(200, content, headers)
        first, last = int(wanted[1]), min(int(wanted[2] or len(content)), len(content) - 1)
        headers["Content-Range"] = f"bytes {first}-{last}/{len(content)}"
        return self.reply(206, content[first : last + 1], headers)

    do_HEAD = do_GET

    def listing(self, bucket, prefix):
        found = {str(file.relative_to(bucket)): file for file in bucket.rglob("*.*")}
        entries = [
            f"<Contents><Key>{key}</Key><Size>{file.stat().st_size}</Size></Contents>"
            for key, file in found.items()
            if key.startswith(prefix)
        ]
        count = f"<KeyCount>{len(entries)}</KeyCount>"
        return f"<ListBucketResult>{count}{''.join(entries)}</ListBucketResult>".encode()

    def reply(self, status, content, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(content)} | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    """Unless the server `is_capable`, it sends whole files, and nothing of their versions."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Files) as server:
        server.folder, server.url = folder, f"http://127.0.0.1:{server.server_port}"
        server.is_capable, server.is_private, server.is_failing = True, False, False
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
