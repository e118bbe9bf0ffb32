# Every step of format 1, and the keys that go together.
version: 1
program: format-1-scenario/app.s
sources: [format-1-scenario/more.s]
board: format-1-scenario/bench.board.json
device: MB91V460
entry: main
semihosting: true
hardwareWatchdog: false
hostFolder: format-1-scenario
sourceMap: { 'C:\project': . }
within: 200ms
usart: 4
bus: Powertrain

before:
  - expect output: hello

scenarios:
  - name: board
    steps:
      - press: Mode
        for: 1ms
      - hold: Mode
      - expect pin: INT0
        is: low
        for: 1ms
      - release: Mode
      - turn: Menu
        by: 2
      - set: Wheel
        to: 1 kHz
      - expect frequency: P14_0
        is: 1000
        tolerance: 1%
      - drive: AN1
        to: 2.5 V
      - expect voltage: AN1
        at least: 2.4
        at most: 2.6
      - expect lamp: Beam
        is: off
      - expect lcd: ''
        display: Trip
      - expect cell: SEG0/COM0
        is: off
      - expect needle: Speed
        is: 0°

  - name: buses
    steps:
      - expect frame: Drive
        data: 00 00 xx xx 00
        extended: false
      - expect signal: Gear
        is: neutral
      - send frame: 0x123
        data: [1, 2]
        every: 10ms
      - send frame: 0x124
        remote: true
      - stop sending: 0x123
      - send signals: { Speed: 10, Gear: first }
      - replay: format-1-scenario/drive.log
      - send serial: [0x55]
      - assign: PFR19 = 3
      - assign: BGR04 = 51
      - assign: SMR04 = 1
      - assign: SCR04 = 0x13
      - assign: TDR04 = 'A'
      - expect serial: A
      - expect value: RDR04
        is: 0x55

  - name: faults
    steps:
      - inject: crc errors
        frames: 2
        bus: CAN0
      - repair: crc errors
      - inject: low supply
        to: 2.5 V
        for: 1ms
      - expect no reset: 1ms
      - inject: crystal loss
        mcu: engine
      - expect reset: clock supervisor
        mcu: engine
        within: 1ms

  - name: the end
    steps:
      - wait: 1ms
      - assign: $r8 = 7
      - expect exit: 7
