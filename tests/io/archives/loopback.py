"""All the archives on one port of 127.0.0.1, with a log of requests and faults on demand.

with serve_archives() as archives:
    settings = archives.config(tmp_path / "cache")
    archives.inject("crts", "500", times=2)
"""

import socket
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from email.parser import BytesParser
from email.policy import HTTP
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.io.archives import mock_services as services
from tests.io.archives.mock_sky import mock_sky

# Sample sizes that take every usable object of the mock sky, for CRTS or ZTF.
WHOLE_SKY = {"quasars": 40, "rr_lyrae": 28, "other_stars": 12, "controls": 30}

# By the start of its path: a service's name, its replies, and how it reads a position.
_ROUTES = {
    "/cgi-bin/cone.cgi": ("crts", services.crts_page, services.crts_cone),
    "/DataRelease/upload/": ("crts_file", services.crts_file, None),
    "/tap/sync": ("macho", services.macho, services.macho_cone),
    "/ztf": ("ztf", services.ztf, services.ztf_cone),
    "/viz-bin/votable": ("vizier", services.vizier, None),
    "/xmatch/sync": ("wise", services.xmatch, None),
    "/stripe82/": ("stripe82", services.stripe82, None),
}
_MATCHED_TABLES = {"vizier:I/355/gaiadr3": "gaia", "vizier:VII/294/catalog": "milliquas"}
_ERROR_PAGE = b"<html><body><h1>Down for maintenance</h1>Sorry, come back later.</body></html>"
_FIELD_RADIUS = 10  # Arcseconds; a wider search is for a control source.


@dataclass
class Request:
    """`target` is set for light-curve requests: a catalogue id, or "field of" and a quasar's."""

    service: str
    parameters: dict
    target: str | None
    time: float
    fault: str | None = None


@dataclass
class _Fault:
    service: str
    kind: str
    times: float
    target: str | None
    retry_after: str


class Archives:
    def __init__(self, port):
        self.host = f"127.0.0.1:{port}"
        self.sky = mock_sky()
        self.requests = []
        self.stalled = threading.Event()
        self.delay = 0.0  # Seconds that each reply takes.
        self.most_at_once = 0
        self._at_once = 0
        self._faults = []
        self._until_stall = None
        self._released = threading.Event()
        self._lock = threading.Lock()

    def config(self, cache_folder):
        """The `archives` settings that send every request here, without pauses."""
        return config_for(self.host, cache_folder)

    def fetch_counts(self, service):
        """How often each target's light curve was served without a fault."""
        served = [r for r in self.requests if r.service == service and r.target and not r.fault]
        return Counter(request.target for request in served)

    def inject(self, service, kind, *, times=float("inf"), target=None, retry_after="0"):
        """Spoil the service's next `times` replies, or only those about one target.

        `kind` is an HTTP status such as "429" or "500"; "html" (an error page with status 200);
        "timeout"; "cut" (no reply at all); "truncated" (less than the declared length); "short"
        (cut in mid-line, with no declared length); or "row_limit".
        """
        self._faults.append(_Fault(service, kind, times, target, retry_after))

    def stall_after(self, count):
        """Serve `count` more light-curve requests; later ones hang, and set `stalled`."""
        self._until_stall = count

    def recover(self):
        """Drop all faults and hanging requests, and answer normally again."""
        self._faults, self._until_stall = [], None
        self._released.set()
        self._released = threading.Event()
        self.stalled.clear()

    def admit(self, service, parameters, cone):
        """Log a request, and return the fault that it meets, if any."""
        request = Request(service, parameters, self._target(cone), time.monotonic())
        released = self._released
        with self._lock:
            self.requests.append(request)
            self._at_once += 1
            self.most_at_once = max(self.most_at_once, self._at_once)
            fault = self._next_fault(request)
        request.fault = fault and fault.kind
        time.sleep(self.delay)
        with self._lock:
            self._at_once -= 1
        if request.fault in ("timeout", "stall"):
            if request.fault == "stall":
                self.stalled.set()
            released.wait()
        return fault

    def _next_fault(self, request):
        if request.target and self._until_stall is not None:
            self._until_stall -= 1
            if self._until_stall < 0:
                return _Fault(request.service, "stall", 1, None, "")
        for fault in self._faults:
            applies = fault.service == request.service and fault.target in (None, request.target)
            if applies and fault.times > 0:
                fault.times -= 1
                return fault
        return None

    def _target(self, cone):
        if cone is None:
            return None
        ra, dec, radius = cone
        name = next((body.name for body in self.sky.cone(ra, dec, 1)), f"{ra:.5f} {dec:.5f}")
        return f"field of {name}" if radius > _FIELD_RADIUS else name


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        with suppress(ConnectionError):  # The client may have given up, or been killed.
            self._answer(self.server.archives)

    do_POST = do_GET

    def log_message(self, *_):
        pass

    def _answer(self, archives):
        route = next((route for path, route in _ROUTES.items() if self.path.startswith(path)), None)
        if route is None:
            return self.send_error(404)
        service, reply, read_cone = route
        parameters = self._parameters()
        service = _MATCHED_TABLES.get(parameters.get("cat2"), service)
        fault = archives.admit(service, parameters, read_cone and read_cone(parameters))
        kind = fault.kind if fault else ""
        if kind in ("timeout", "stall", "cut"):
            return None
        if kind.isdigit() or kind == "html":
            headers = {"Retry-After": fault.retry_after} if kind in ("429", "503") else {}
            return self._send(int(kind) if kind.isdigit() else 200, _ERROR_PAGE, headers)
        body = reply(archives.sky, parameters, 5 if kind == "row_limit" else None)
        headers = {} if kind == "short" else {"Content-Length": len(body)}
        if kind in ("truncated", "short"):
            body = body[: body.rfind(b"\n", 0, len(body) // 2) + 4]
        return self._send(200, body, headers)

    def _send(self, status, body, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def _parameters(self):
        url, content_type = urlsplit(self.path), self.headers.get("Content-Type", "")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if content_type.startswith("multipart/"):
            head = f"Content-Type: {content_type}\r\n\r\n".encode()
            parts = BytesParser(policy=HTTP).parsebytes(head + body).iter_parts()
            form = {
                part.get_param("name", header="content-disposition"): part.get_payload()
                for part in parts
            }
        elif content_type:
            form = dict(parse_qsl(body.decode()))
        else:  # VizieR takes one parameter on each line.
            form = dict(line.partition("=")[::2] for line in body.decode().splitlines())
        return {"path": url.path} | dict(parse_qsl(url.query)) | form


def config_for(host, cache_folder):
    base = f"http://{host}"
    return {
        "cache": str(cache_folder),
        "pause_seconds": 0,
        "backoff_seconds": 0,
        "stripe82": {"quasars_url": f"{base}/stripe82/", "rr_lyrae_url": f"{base}/stripe82/"},
        "crts": {"url": f"{base}/cgi-bin/cone.cgi"},
        "macho": {"url": f"{base}/tap"},
        "ztf": {"url": f"{base}/ztf"},
        "vizier": {"url": f"{base}/viz-bin/votable"},
        "wise": {"url": f"{base}/xmatch/sync"},
    }


@contextmanager
def closed_host():
    """An address that refuses connections, as if there were no network."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


@contextmanager
def serve_archives():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.archives = Archives(server.server_port)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server.archives
        finally:
            server.shutdown()
            server.socket.close()  # Before hanging requests end, so that their retries find no one.
            server.archives.recover()
