"""Usage: pymodbus_server.py TRANSPORT [SERIAL_PORT]. A device at address 7 that prints each write that it takes."""

import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext

try:
    from pymodbus import FramerType
    from pymodbus.server import ModbusSerialServer, ModbusTcpServer

    RTU, ASCII, SOCKET = FramerType.RTU, FramerType.ASCII, FramerType.SOCKET
    IS_DEBIAN_12 = False
except ImportError:
    from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
    from pymodbus.transaction import ModbusAsciiFramer as ASCII
    from pymodbus.transaction import ModbusRtuFramer as RTU
    from pymodbus.transaction import ModbusSocketFramer as SOCKET

    IS_DEBIAN_12 = True

FRAMERS = {"rtu": RTU, "ascii": ASCII, "tcp": SOCKET, "rtu_over_tcp": RTU}


class Device(ModbusSlaveContext):
    def setValues(self, function, address, values):
        super().setValues(function, address, values)
        print(f"function {function} wrote {[int(value) for value in values]} at {address}", flush=True)


async def listen(server):
    """Gives what listens: for TCP, an asyncio server."""
    if not IS_DEBIAN_12:
        await server.listen()
        return server.transport
    if isinstance(server, ModbusSerialServer):
        return await server.start()
    server.task = asyncio.create_task(server.serve_forever())
    await server.serving
    return server.server


async def serve(transport, port=None):
    # pymodbus calls wire address 0 register 1.
    device = Device(
        co=ModbusSequentialDataBlock(1, [False, True]),
        di=ModbusSequentialDataBlock(1, [False, True]),
        hr=ModbusSequentialDataBlock(1, [215, 0x0001, 0x0002]),
        ir=ModbusSequentialDataBlock(1, [0x0000, 0x41AC]),
    )
    context = ModbusServerContext({7: device}, single=False)
    if port:
        server = ModbusSerialServer(context, framer=FRAMERS[transport], port=port, baudrate=19200)
        await listen(server)
        print("ready", flush=True)
    else:
        server = ModbusTcpServer(context, framer=FRAMERS[transport], address=("127.0.0.1", 0))
        print((await listen(server)).sockets[0].getsockname()[1], "ready", flush=True)
    await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))
