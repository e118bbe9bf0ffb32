version: 1
program: cluster.elf
board: cluster.board.json
hardwareWatchdog: true

before:
  - expect lcd: 120 *

scenarios:
  - name: feeds its watchdog
    steps:
      - expect no reset: 3s

  - name: gets over errors on the bus
    steps:
      - inject: crc errors
        frames: 5
      - set: Throttle
        to: 0%
      - expect frame: Drive
        data: 00 00 xx xx 00
      - expect lcd: 0 *
      - expect no reset: 0

  - name: rides out a dip in the supply
    steps:
      - inject: low supply
        to: 2.7 V
        for: 10ms
      - expect value: LVDET.LVIRQ
      - expect no reset: 100ms

  - name: is reset when its crystal stops
    steps:
      - inject: crystal loss
      - expect reset: clock supervisor
        within: 1ms
      - expect value: CSVCR.MM
        is: 1
