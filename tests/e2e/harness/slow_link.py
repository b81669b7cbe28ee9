import contextlib
import queue
import socket
import threading
import time


class SlowLink:
    """A TCP link to a broker that is far away, or behind a thin uplink. Like a real one, it has deep buffers."""

    def __init__(self, target_port, bytes_a_second=None, round_trip=0, hangs_up_on_version_5=False):
        self._target = ("127.0.0.1", target_port)
        self._rate, self._delay, self._is_picky = bytes_a_second, round_trip / 2, hangs_up_on_version_5
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._start(self._serve)

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    @staticmethod
    def _start(work, *arguments):
        threading.Thread(target=work, args=arguments, daemon=True).start()

    def _serve(self):
        with contextlib.suppress(OSError):
            while True:
                self._start(self._carry, self._listener.accept()[0])

    def _carry(self, near):
        with near, socket.socket() as far, contextlib.suppress(OSError):
            if self._is_picky and b"MQTT\x05" in near.recv(64, socket.MSG_PEEK):
                return
            far.connect(self._target)
            for source, sink, rate in ((far, near, None), (near, far, self._rate)):
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._start(self._read, source, on_the_way := queue.Queue())
                self._write(on_the_way, sink, rate) if sink is far else self._start(self._write, on_the_way, sink, rate)
            far.shutdown(socket.SHUT_RDWR)

    def _read(self, source, on_the_way):
        with contextlib.suppress(OSError):
            while data := source.recv(1400):
                on_the_way.put((time.monotonic() + self._delay, data))
        on_the_way.put(None)

    @staticmethod
    def _write(on_the_way, sink, rate):
        with contextlib.suppress(OSError):
            for due, data in iter(on_the_way.get, None):
                time.sleep(max(due - time.monotonic(), len(data) / rate if rate else 0))
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)
