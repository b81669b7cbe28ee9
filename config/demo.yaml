# What `./run demo` runs. It swaps in its private broker's URL and the simulator's port.
mqtt:
  url: mqtt://127.0.0.1:1883

buses:
  panel: {type: rtu, port: /dev/ttyUSB0, baud: 19200, parity: even}

devices:
  pumps:
    profile: pine-rb01c1
    bus: panel
    address: 0x81
    poll: 1s
    options: {ain1: resistance, ain2: voltage}
    points:
      "din*": {poll: 250ms}
      relay1: {name: Bilge pump}
