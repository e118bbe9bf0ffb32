import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { launch } from '../../launch/launch';
import { runScenario } from '../../scenarios/run-scenario';
import { readScenarioFile } from '../../scenarios/scenario-file';
import { STEP_KINDS } from '../../scenarios/steps/catalogue';
import { callsElf, CLUSTER, inProject, lineOf, scratch } from '../support/paths';
import { ON_THE_EXAMPLE, play } from '../support/scenarios';

const PASSED = { status: 'passed' };
const failed = (line, expected, actual) => ({ status: 'failed', failure: { line, expected, actual } });

/** A chip that only loops, on a board with these parts. */
const onBench = (steps, parts = [], more = {}, source = 'main: bra main') =>
  play(
    steps,
    { program: 'a.s', board: 'a.board.json', ...more },
    {
      'a.s': source,
      'a.board.json': JSON.stringify({ version: 1, parts }),
    },
  );

describe('on the example', () => {
  // The throttle at half is 512 of 1023, which the engine makes 120.11 km/h: 0x2EEB, in third gear.
  it.each([
    [['expect lcd: "120 *"', 'expect needle: Speed, is: 120 km/h', 'expect needle: speed, is: 135 deg']],
    [['expect frame: 0x100, data: EB 2E xx xx 03', 'expect frame: Drive', 'expect signal: Gear, is: third']],
    [['expect signal: Drive.Speed, is: 120.11', 'expect signal: Speed, at least: 120, at most: 121, for: 200ms']],
    [['drive: AN1, to: 1 V', 'expect value: fuel, is: 20', 'drive: AN1, to: floating', 'expect value: fuel, is: 75']],
    [['set: Tank, to: 40%', 'expect serial: "fuel 40%\\r\\n", within: 1.1s', 'expect voltage: AN1, is: 2000 mV']],
    [['wait: 50ms', 'send serial: [0x72]', 'expect serial: [116, 72h]']],
    [
      [
        'wait: 50ms',
        'hold: Reset trip',
        'expect pin: INT0, is: low, for: 1ms',
        'release: Reset trip',
        'expect pin: INT0, is: high',
      ],
    ],
    [
      [
        'set: Ignition, to: off',
        'wait: 10ms',
        'send frame: 100h, data: "8813 0000 00"',
        'expect value: drive.speed, is: 50',
      ],
    ],
    [['expect value: TMRLR0, is: 499', 'expect value: CLKR.CLKS == 2', "expect value: $tbr, is: H'FFC00"]],
    [['wait: 500ms', 'assign: trip_millimetres = 1230000', 'expect lcd: "* 1.23"', 'expect cell: SEG0/COM1, is: on']],
    [
      [
        'expect value: PFR22, is: 3, mcu: engine',
        'expect value: speed, is: drive.speed',
        'expect value: fuel, is: true',
      ],
    ],
  ])('%j passes', (steps) => {
    expect(play(steps)).toMatchObject(PASSED);
  });

  it.each([
    ['expect lcd: "130 *", within: 10ms', 'Speed and trip shows "130 *", within 10 ms', '"120  0.01"'],
    ['expect needle: Speed, is: 90°, within: 0', 'the needle of Speed is 90° ± 1°, within 0 s', '135°'],
    ['expect lamp: Low fuel, is: on, within: 1ms', 'Low fuel is on, within 1 ms', 'off'],
    ['expect pin: P16_0, is: low, for: 1s', 'P16_0 is low, for 1 s', 'high'],
    ['expect frequency: P16_0, is: 2 Hz, within: 2s', 'P16_0 is 2 Hz ± 0.02 Hz, within 2 s', '1.25 Hz'],
    [
      'expect frequency: P16_1, is: 1kHz, within: 5ms',
      'P16_1 is 1 kHz ± 10 Hz, within 5 ms',
      'no whole period; it is low',
    ],
    ['expect voltage: AN1, at most: 3', 'P29_1 is at most 3 V, within 1 s', '3.75 V'],
    [
      'expect serial: Hello, within: 1ms',
      'USART 4 sends "Hello", within 1 ms',
      '"Cluster ready at 64 MHz. Type r to reset the trip.\\r\\n"',
    ],
    ['expect frame: 0x100, data: [1]', 'frame 0x100 [01] on Powertrain, within 1 s', 'frame 0x100 [EB 2E 3B 68 03]'],
    ['expect frame: 0x200, bus: CAN1', 'frame 0x200 on CAN1, within 1 s', 'no frame'],
    ['expect signal: Gear, is: first', 'Gear is first, within 1 s', 'third'],
    ['expect signal: Speed, is: 100, tolerance: 10%', 'Speed is 100 km/h ± 10 km/h, within 1 s', '120.11 km/h'],
    ['expect value: speed, is: 0x10', 'speed is 0x10, within 1 s', '0x00000078'],
    ['expect reset: any', 'a reset, within 1 s', 'no reset'],
    ['expect exit: 0', 'the program exits with 0, within 1 s', 'it is still running'],
  ])('"%s" fails, and says what there is instead', (step, expected, actual) => {
    expect(play(['wait: 500ms', step])).toMatchObject(failed(4, expected, actual));
  });

  it.each(['driving', 'faults'])('%s.scenario.yaml passes', (name) => {
    for (const scenario of readScenarioFile(inProject(`examples/cluster/${name}.scenario.yaml`)))
      expect(runScenario(scenario, { resultsFolder: scratch()() }).result).toMatchObject(PASSED);
  });

  it('tells the time and the line of the firmware, and leaves a snapshot of that moment', () => {
    const { virtualTime, failure, snapshot } = play(['wait: 250ms', 'expect value: speed, is: 7, within: 40.5ms']);
    const clock = inProject('examples/cluster/src/clock.c');
    expect([virtualTime, failure.source.path]).toEqual([0.2905, clock]);
    expect(failure.firmware).toBe(`clock_sleep (src/clock.c:${failure.source.line}), in sleep mode`);
    expect(failure.source.line - lineOf(clock, 'while ((int)(due')).toBeOneOf([0, 1, 2]);
    expect(launch({ ...ON_THE_EXAMPLE, snapshot }).rig.now).toBe(290_500_000_000n);
  });

  it('uses up serial text as far as each match, and takes no frame from before the latest input', () => {
    expect(play(['expect serial: 64 MHz', 'expect serial: ready'])).toMatchObject({ failure: { line: 4 } });
    const stale = ['wait: 120ms', 'set: Throttle, to: 0', 'expect frame: Drive, data: EB 2E xx xx xx'];
    expect(play(stale)).toMatchObject({ failure: { actual: 'frame 0x100 [00 00 0C 80 00]' } });
  });

  it('repeats signals until it is told to stop', () => {
    const steps = ['set: Ignition, to: off', 'send signals: { Speed: 8 km/h }, every: 10ms', 'wait: 100ms'];
    const isRenewed = ['assign: drive.speed = 0', 'expect value: drive.speed, is: 8, within: 50ms'];
    expect(play([...steps, ...isRenewed])).toMatchObject(PASSED);
    expect(play([...steps, 'stop sending: Drive', 'wait: 50ms', ...isRenewed]).status).toBe('failed');
  });

  it('replays a log', () => {
    const steps = ['set: Ignition, to: off', 'wait: 20ms', 'replay: a.log', 'expect value: drive.speed, is: 50'];
    expect(play(steps, undefined, { 'a.log': '(1.0) can0 100#0000000000\n(1.1) can0 100#8813000000\n' })).toMatchObject(
      PASSED,
    );
  });

  it('switches a multiplexed signal in', () => {
    const dbc = 'BO_ 256 M: 5 A\n SG_ Page M : 8|8@1+ (1,0) [0|0] "" A\n SG_ Deep m19 : 0|8@1+ (1,0) [0|0] "" A\n';
    const board = { version: 1, can: [{ name: 'Body', channels: ['CAN0'], dbc: 'a.dbc' }] };
    // Page 19 and 136 make 5000, which the example reads as 50 km/h.
    const steps = ['wait: 20ms', 'send signals: { Deep: 136 }', 'expect value: drive.speed, is: 50'];
    const files = { 'a.dbc': dbc, 'b.json': JSON.stringify(board) };
    expect(play(steps, { program: CLUSTER, board: 'b.json' }, files)).toMatchObject(PASSED);
  });

  // Each failed attempt to send adds 8 to the count, and past 255 the node is off the bus.
  it.each(['bit', 'crc', 'form', 'ack'])('injects %s errors', (kind) => {
    const steps = ['wait: 10ms', `inject: ${kind} errors, frames: 3`, 'expect value: ERRCNT4.TEC, is: 23, mcu: engine'];
    expect(play(steps)).toMatchObject(PASSED);
  });

  it('injects errors until they are repaired', () => {
    const steps = ['inject: bit errors', 'expect value: STATR4.BOff, mcu: engine', 'repair: bit errors'];
    expect(
      play([...steps, 'send frame: 0x100, data: 88 13 00 00 00', 'expect value: drive.speed, is: 50']),
    ).toMatchObject(PASSED);
  });
});

describe('resets', () => {
  it('fail "expect no reset", with their cause and where the firmware was', () => {
    // The watchdog bites after 65,536 periods of the 100 kHz RC oscillator.
    expect(onBench(['expect no reset: 1s'], [], { hardwareWatchdog: true })).toMatchObject({
      failure: {
        expected: 'no reset up to 1 s',
        actual: expect.stringMatching(/^a reset by hardware watchdog at 655\.3\d* ms$/),
        firmware: expect.stringMatching(/^main \(/),
      },
    });
  });

  it('count from the start, unless a step has expected them', () => {
    const pulse = ['drive: INITX, to: low', 'wait: 1ms', 'drive: INITX, to: floating', 'wait: 100ms'];
    expect(onBench([...pulse, 'expect no reset: 0']).status).toBe('failed');
    expect(onBench([...pulse, 'expect reset: INITX', 'expect no reset: 10ms'])).toMatchObject(PASSED);
  });

  it('come from a low supply where firmware asks for that', () => {
    const steps = ['assign: LVDET.LVREN = 1', 'inject: low supply, to: 2.9 V, for: 1ms', 'expect no reset: 0'];
    expect(onBench([...steps, 'inject: low supply', 'expect reset: low voltage'])).toMatchObject(PASSED);
  });

  it('do not come from the loss of a sub crystal that is not in use', () => {
    expect(onBench(['inject: sub crystal loss', 'expect value: CSVCR.SM', 'expect no reset: 10ms'])).toMatchObject(
      PASSED,
    );
  });
});

describe('on a bench', () => {
  const source = { type: 'pulseSource', label: 'Wheel', pin: 'P14_0', maxHertz: 100_000, duty: 0.01 };

  it('measures a frequency, and its end', () => {
    const steps = ['set: Wheel, to: 32.768 kHz', 'expect frequency: P14_0, is: 32768, tolerance: 0.01%, for: 50ms'];
    expect(onBench([...steps, 'set: Wheel, to: 0', 'expect frequency: P14_0, at most: 10'], [source])).toMatchObject(
      PASSED,
    );
  });

  it('does not take the pause within a slow wave for its end', () => {
    const steps = (hertz) => ['set: Wheel, to: 2', `expect frequency: P14_0, at most: ${hertz}, within: 3s`];
    expect([1.9, 2.1].map((hertz) => onBench(steps(hertz), [source]).status)).toEqual(['failed', 'passed']);
  });

  it('sees a pulse that is over between two looks', () => {
    const pulses = ['set: Wheel, to: 990', 'wait: 55us'];
    expect(onBench([...pulses, 'expect pin: P14_0, is: high, within: 1.1ms'], [source])).toMatchObject(PASSED);
    expect(onBench([...pulses, 'expect pin: P14_0, is: low, for: 1.1ms'], [source]).status).toBe('failed');
  });

  it('waits for a stretch that lasts, when it is given both times', () => {
    const steps = (lasting) => ['set: Wheel, to: 10', `expect pin: P14_0, is: low, within: 50ms, for: ${lasting}`];
    expect(['98ms', '100ms'].map((lasting) => onBench(steps(lasting), [source]).status)).toEqual(['passed', 'failed']);
  });

  it('turns an encoder', () => {
    const steps = [
      'turn: Menu, by: -1',
      'expect pin: P20_1, is: low, within: 0',
      'expect pin: P20_0, is: high, within: 0',
    ];
    expect(onBench(steps, [{ type: 'encoder', label: 'Menu', a: 'P20_0', b: 'P20_1' }])).toMatchObject(PASSED);
  });

  it('reads LED digits, in which O is 0', () => {
    const segments = [0, 1, 2, 3, 4, 5, 6].map((bit) => `P16_${bit}`);
    const steps = ['assign: DDR16 = 0xFF', 'assign: PDR16 = 0x3F', 'expect lcd: O'];
    expect(onBench(steps, [{ type: 'sevenSegment', label: 'Gear', segments }])).toMatchObject(PASSED);
  });

  it('waits a day for a chip that sleeps', () => {
    const asleep = 'main: ldi:20 #STCR,r1\n ldi:8 #0x73,r0\n stb r0,@r1\n ldub @r1,r0\n bra main';
    expect(onBench(['expect pin: P16_0, is: high, within: 1d'], [], {}, asleep).virtualTime).toBe(86_400);
  });
});

describe('a program that ends', () => {
  const keys = { program: callsElf('O2'), device: 'FR60' };
  const exiting = (code) => [{ program: 'a.s', device: 'FR60' }, { 'a.s': `ldi:8 #${code},r4\nldi:8 #1,r0\nint #10` }];

  it('is heard, and fails a step that is still waiting', () => {
    expect(play(['expect output: done', 'expect output: more'], keys)).toMatchObject({
      failure: { line: 4, actual: expect.stringMatching(/^"\\n", and the program has exited with \d+$/) },
      log: ['done'],
    });
  });

  it('passes with 0, or with the code that is expected', () => {
    expect(play(['wait: 1s'], ...exiting(0))).toMatchObject(PASSED);
    expect(play(['expect exit: 3'], ...exiting(3))).toMatchObject(PASSED);
    expect(play(['wait: 1s'], ...exiting(3))).toMatchObject({ failure: { actual: 'it has exited with 3' } });
  });
});

describe('a step that cannot be done', () => {
  it.each([
    ['press: Rest trip', 'the board has no button called "Rest trip". Did you mean "Reset trip"?'],
    ['set: Tank, to: 6 V', '"Tank" goes from 0 to 100%, which is 5 V.'],
    ['set: Tank, to: half', '"half" is not a number, bare or in %, V, mV.'],
    ['wait: 100', '100 needs a unit, such as 100ms or 100s.'],
    ['expect frequency: P16_0, is: 0', 'no wait could tell this.'],
    ['wait: 1e9s', 'a time may be at most 30 days.'],
    ['drive: P99_0, to: low', 'the MB91V460 has no pin "P99_0".'],
    ['send serial: a, usart: 77', 'The MB91V460 has no USART 77.'],
    ['send frame: 0x100, data: 0x12', '"0x12" is not pairs of hex digits'],
    ['send frame: 0x100, data: [1, 256]', '"256" is not a byte.'],
    ['send signals: { Sped: 1 }', 'there is no signal "Sped". Did you mean "Speed"?'],
    ['send signals: { Speed: 241 }', 'Speed goes from 0 to 240.'],
    ['expect signal: Speed, is: 1, bus: CAN1', 'the board file gives CAN1 no "dbc".'],
    ['expect value: sped', 'There is no "sped" here. Did you mean "speed"?'],
    ['expect value: speed = 1', 'An assignment is not allowed here.'],
    ['expect value: speed, is: 1, at most: 2', 'give this step either "is", or "at least" and "at most".'],
    ['expect pin: P16_0, is: high, mcu: engin', '"engin" does not fit here. Did you mean "engine"?'],
    ['inject: crystal loss, frames: 2', '"frames" does not go with this fault.'],
  ])('"%s" is refused before any time passes', (step, message) => {
    const result = play(['wait: 1s', step]);
    expect(result).toMatchObject({ status: 'error', line: 4, virtualTime: 0 });
    expect(result.message).toContain(`a.scenario.yaml line 4: ${message}`);
  });

  it('is an error, not a failure, if it turns out so during the run', () => {
    expect(play(['wait: 1ms', 'expect value: drive'])).toMatchObject({ status: 'error', line: 4, virtualTime: 0.001 });
  });
});

it('has every step in the manual and in the sample of format 1', () => {
  const manual = readFileSync(inProject('docs/scenarios.md'), 'utf8');
  const sample = readScenarioFile(inProject('test/samples/format-1.scenario.yaml'));
  const used = new Set(sample.flatMap(({ before, steps }) => [...before, ...steps]).map(({ kind }) => kind));
  expect(
    STEP_KINDS.filter((kind) => !manual.includes(`\`${kind.key}`) || !used.has(kind)).map(({ key }) => key),
  ).toEqual([]);
});
