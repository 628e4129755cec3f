"""Serve the built website: `python -m http.server`, but with content types of our own.

That server asks the system for each file's type. Windows often calls a script plain text, and a
browser then refuses to run it.
"""

from argparse import ArgumentParser
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

CONTENT_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv; charset=utf-8",
    ".html": "text/html",
    ".ipynb": "application/x-ipynb+json",
    ".js": "text/javascript",
    ".json": "application/json",
    ".mjs": "text/javascript",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain; charset=utf-8",
    ".wasm": "application/wasm",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
    ".zip": "application/zip",
}


class Handler(SimpleHTTPRequestHandler):
    extensions_map = CONTENT_TYPES


def main() -> None:
    parser = ArgumentParser(description="Serve the built website.")
    parser.add_argument("port", type=int, nargs="?", default=8000)
    parser.add_argument("-b", "--bind", required=True, help="the address to listen on")
    parser.add_argument("-d", "--directory", required=True)
    options = parser.parse_args()
    handler = partial(Handler, directory=options.directory)
    try:
        server = ThreadingHTTPServer((options.bind, options.port), handler)
    except OSError as error:
        raise SystemExit(
            f"Cannot serve on port {options.port}: {error.strerror}. "
            "Name another, as in: make serve ARGS=8001"
        ) from None
    with server, suppress(KeyboardInterrupt):
        print(f"Serving http://{options.bind}:{server.server_port}/ until Ctrl+C", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
