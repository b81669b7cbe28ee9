"""A Modbus TCP device whose registers a test works out for each request."""

import contextlib
import socketserver
import struct
import threading


class FakeDevice(socketserver.ThreadingTCPServer):
    """`answer(first, count)` gives the words of a read, or an exception's code. It becomes the site's bus."""

    daemon_threads = True

    def __init__(self, site, answer):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.answer = answer
        self.reads = []
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        site.callback(self.server_close)
        site.callback(self.shutdown)
        site.bus = f"type: tcp, host: 127.0.0.1, port: {self.server_address[1]}"


class _Connection(socketserver.StreamRequestHandler):
    def handle(self):
        with contextlib.suppress(ConnectionError):
            while len(request := self.rfile.read(12)) == 12:
                transaction, _, _, unit, function, first, count = struct.unpack(">HHHBBHH", request)
                words = self.server.answer(first, count)
                self.server.reads.append((first, count))
                if isinstance(words, int):
                    pdu = bytes([function | 0x80, words])
                else:
                    pdu = struct.pack(f">BB{count}H", function, count * 2, *(word & 0xFFFF for word in words))
                self.wfile.write(struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu)
