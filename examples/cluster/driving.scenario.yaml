# Run these from the Testing view, or with: mb91460 test
version: 1
program: cluster.elf
board: cluster.board.json
usart: 4

before:
  - expect serial: Cluster ready
    within: 50ms

scenarios:
  - name: shows the speed that the engine sends
    steps:
      - expect signal: Speed
        is: 120 km/h
        tolerance: 0.5
      - expect lcd: 120 *
      - expect needle: Speed
        is: 135°

  - name: warns above 180 km/h
    steps:
      - set: Ignition
        to: off
      - send signals: { Speed: 180, Gear: fifth }
        every: 50ms
      - expect value: speed
        is: 180
      - expect lamp: Overspeed
        is: off
        for: 200ms
      - send signals: { Speed: 181 }
      - expect lamp: Overspeed
        is: on
        within: 100ms

  - name: warns of low fuel
    steps:
      - set: Tank
        to: 0.5 V
      - expect pin: P16_1
        is: high
      - expect serial: fuel 10%
        within: 1.1s

  - name: resets the trip, by the button and by a key
    steps:
      - expect value: trip_millimetres
        at least: 10000
      - press: Reset trip
        for: 20ms
      - expect serial: trip reset
      - expect lcd: '* 0.00'
        within: 50ms
      - send serial: r
      - expect serial: trip reset

  - name: blinks the indicator 75 times a minute
    steps:
      - expect frequency: P16_0
        is: 1.25 Hz
        within: 2s
