import contextlib
import select
import socket
import threading


class Proxy:
    """A TCP link to a port on loopback, which can fail in the ways that real links do."""

    def __init__(self, target_port):
        self.connections = 0
        self.swallowed = b""
        self._target = ("127.0.0.1", target_port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._peers = {}
        self._dead = set()
        self._admits = True
        self._refusals = 0
        self._stalled = False
        self._closing = False
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def cut(self):
        """Closes every connection, and each new one until `restore`."""
        with self._lock:
            self._admits = False
            while self._peers:
                self._drop(next(iter(self._peers)))

    def black_hole(self, admit_new=False):
        """The present connections stay open, and never carry anything again."""
        with self._lock:
            self._admits = admit_new
            self._dead.update(self._peers)

    def refuse_next(self, count):
        self._refusals = count

    def stall(self):
        """Holds all bytes back until `restore`."""
        with self._lock:
            self._stalled = True

    def restore(self):
        with self._lock:
            self._admits, self._stalled = True, False

    def close(self):
        self._closing = True
        self._thread.join()
        self.cut()
        self._listener.close()

    def _serve(self):
        while not self._closing:
            with self._lock:
                watched = [self._listener, *([] if self._stalled else self._peers)]
            # Another thread may close a watched socket.
            with contextlib.suppress(OSError, ValueError):
                for ready in select.select(watched, [], [], 0.02)[0]:
                    with self._lock:
                        self._accept() if ready is self._listener else self._forward(ready)

    def _accept(self):
        near = self._listener.accept()[0]
        far = socket.socket()
        self._refusals -= 1
        if not self._admits or self._refusals >= 0 or far.connect_ex(self._target) != 0:
            near.close()
            far.close()
            return
        for end in (near, far):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers.update({near: far, far: near})
        self.connections += 1

    def _forward(self, source):
        if self._stalled or source not in self._peers:
            return
        try:
            if not (data := source.recv(65536)):
                self._drop(source)
            elif source in self._dead:
                self.swallowed += data
            else:
                self._peers[source].sendall(data)
        except OSError:
            self._drop(source)

    def _drop(self, end):
        for each in (end, self._peers[end]):
            del self._peers[each]
            each.close()
