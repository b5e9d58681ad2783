"""A server that seems to die at the worst moment: after its commit, and before its reply."""

import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _LosesTheReply(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        with closing(HTTPConnection("127.0.0.1", self.server.real_port)) as real:
            real.request("POST", self.path, body, dict(self.headers))
            self.server.lost_statuses.append(real.getresponse().status)

    def do_GET(self):
        """Hanging up sends nginx on to the real server."""


@contextmanager
def relay_that_loses_replies(real_port):
    with ThreadingHTTPServer(("127.0.0.1", 0), _LosesTheReply) as relay:
        relay.real_port, relay.lost_statuses = real_port, []
        threading.Thread(target=relay.serve_forever, args=[0.02]).start()
        try:
            yield relay
        finally:
            relay.shutdown()
