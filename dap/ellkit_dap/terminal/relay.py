"""Runs in the editor's terminal and joins it to the adapter: `python -I relay.py TICKET`.

It is started by its path and uses only the standard library. The ticket is a file that only this user can
read, holding the adapter's port on the loopback address and a secret.
"""

import socket
import sys
import threading
from contextlib import suppress


def relay(ticket: str) -> None:
    with open(ticket, encoding="ascii") as file:
        port, secret = file.read().split()
    with socket.create_connection(("127.0.0.1", int(port))) as adapter:
        adapter.sendall(secret.encode())
        threading.Thread(target=_send_input, args=(adapter,), daemon=True).start()
        while data := adapter.recv(1 << 16):
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()


def _send_input(adapter: socket.socket) -> None:
    # Unlike `os.read`, this gives UTF-8 from a Windows console, whatever its code page.
    with suppress(OSError), open(0, "rb", buffering=0, closefd=False) as keyboard:
        while data := keyboard.read(1 << 16):
            adapter.sendall(data)
        adapter.shutdown(socket.SHUT_WR)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, ConnectionError):
        relay(sys.argv[1])
