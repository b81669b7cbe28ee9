"""Usage: pymodbus_server.py TRANSPORT [SERIAL_PORT]. A device at address 7 that prints each write that it takes."""

import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer, ModbusSocketFramer

FRAMERS = {
    "rtu": ModbusRtuFramer,
    "ascii": ModbusAsciiFramer,
    "tcp": ModbusSocketFramer,
    "rtu_over_tcp": ModbusRtuFramer,
}


class Device(ModbusSlaveContext):
    def setValues(self, function, address, values):
        super().setValues(function, address, values)
        print(f"function {function} wrote {[int(value) for value in values]} at {address}", flush=True)


async def serve(transport, port=None):
    device = Device(
        co=ModbusSequentialDataBlock(0, [False, True]),
        di=ModbusSequentialDataBlock(0, [False, True]),
        hr=ModbusSequentialDataBlock(0, [215, 0x0001, 0x0002]),
        ir=ModbusSequentialDataBlock(0, [0x0000, 0x41AC]),
        zero_mode=True,
    )
    context = ModbusServerContext({7: device}, single=False)
    if port:
        server = ModbusSerialServer(context, FRAMERS[transport], port=port, baudrate=19200)
        await server.start()
        print("ready", flush=True)
        await asyncio.Event().wait()
    else:
        server = ModbusTcpServer(context, FRAMERS[transport], address=("127.0.0.1", 0))
        serving = asyncio.create_task(server.serve_forever())
        await server.serving
        print(server.server.sockets[0].getsockname()[1], "ready", flush=True)
        await serving


if __name__ == "__main__":
    asyncio.run(serve(*sys.argv[1:]))
