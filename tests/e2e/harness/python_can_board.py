"""Usage: python_can_board.py PORT. Plays an RB01C1 at 0x81 through python-can's SLCAN, and prints what it hears."""

import sys

import can


def serve(port):
    values = {bytes.fromhex("0400"): (12345).to_bytes(4, "big"), bytes.fromhex("0B02"): bytes.fromhex("800008CA")}
    bus = can.Bus(interface="slcan", channel=port, bitrate=250000, sleep_after_open=0)
    print("ready", flush=True)
    for request in bus:
        print(f"{request.arbitration_id:08X}#{request.data.hex().upper()}", flush=True)
        prefix, function, destination, source = request.arbitration_id.to_bytes(4, "big")
        if not request.is_extended_id or (prefix, destination) != (0x1D, 0x81):
            continue
        register = bytes(request.data[:2])
        if function == 0x10:
            values[register] = bytes(request.data[2:])
        identifier = int.from_bytes(bytes([prefix, function, source, destination]), "big")
        bus.send(can.Message(arbitration_id=identifier, data=register + values.get(register, bytes(4))))


if __name__ == "__main__":
    serve(sys.argv[1])
