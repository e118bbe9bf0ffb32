import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Adapter } from '../../debug-adapter/adapter';
import { callsElf, CLUSTER, CLUSTER_BOARD, inProject, scratch } from '../support/paths';
import { AWKWARD_WORDS, forMany, UNCLEAR } from './fuzzing';

const some = fc.constantFrom;
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const few = (shape) => fc.array(fc.record(shape), { maxLength: 3 });

/** Every request, with arguments that mostly make sense. */
function requestsIn(at) {
  const launches = some(
    { program: CLUSTER, board: CLUSTER_BOARD },
    { program: CLUSTER, stopOnEntry: true, history: 1, flashFile: at('flash.json') },
    { program: callsElf('O2'), device: 'FR60', stopOnEntry: true },
    { program: inProject('test/programs/tasks.elf'), device: 'FR60', history: 0 },
    { scenario: `${inProject('examples/cluster/driving.scenario.yaml')}:50` },
    { snapshot: at('a.snapshot.json') },
  ).map((configuration) => ({ speed: 'max', ...configuration }));
  const [small, frameId, bus] = [fc.nat(12), some(0, 1, 2, 3, 10_001, 999_999), fc.nat(2)];
  const expression = some(
    'speed',
    'drive',
    'total',
    '$pc',
    '$r15',
    'TMCSR0',
    'speed = 7',
    '*(int *)0',
    'stacks',
    'leaf',
    '1 +',
  );
  const reference = some('0xF4000', '0x2E000', '0x10000', '0x1000F4000', '0', '0xFFFFFFFE');
  const conditions = {
    condition: maybe(expression),
    hitCondition: maybe(some('2', '% 0')),
    logMessage: maybe(some('{speed}')),
  };
  const stepping = { threadId: some(1, 1, 1, 2, 101), granularity: some('line', 'instruction') };
  const frame = fc.constant({ id: 0x100, data: [1, 2, 3, 4, 5] });
  const shapes = {
    ...Object.fromEntries(
      ['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue', 'pause', 'stackTrace'].map((name) => [
        name,
        stepping,
      ]),
    ),
    ...Object.fromEntries(
      ['initialize', 'attach', 'configurationDone', 'threads', 'source', 'unheardOf', 'mb91460/probes'].map((name) => [
        name,
        {},
      ]),
    ),
    ...Object.fromEntries(
      ['peripherals', 'registerValues', 'interrupts', 'clocks'].map((name) => [`mb91460/${name}`, { mcu: bus }]),
    ),
    restart: { arguments: maybe(launches) },
    setBreakpoints: {
      source: some({ path: inProject('examples/cluster/src/main.c') }, { path: inProject('test/programs/calls.c') }),
      breakpoints: few({ line: fc.nat(100), ...conditions }),
    },
    setFunctionBreakpoints: {
      breakpoints: few({ name: some('main', 'leaf', 'tick_handler', 'wait_in', '0xF4000'), ...conditions }),
    },
    setInstructionBreakpoints: { breakpoints: few({ instructionReference: reference, offset: small }) },
    setDataBreakpoints: {
      breakpoints: few({ dataId: some('{"mcu":0,"name":"a","address":188416,"size":64,"isGlobal":false}', '{}') }),
    },
    setExceptionBreakpoints: { filters: fc.subarray(['reset', 'interrupt', 'undefined', 'unmapped']) },
    dataBreakpointInfo: { name: expression, variablesReference: maybe(small) },
    scopes: { frameId },
    variables: { variablesReference: small, start: maybe(small), count: maybe(small) },
    setVariable: {
      variablesReference: small,
      name: some('speed', 'r4', 'pc', 'r15'),
      value: some('0', '-1', '0xF4000'),
    },
    setExpression: { expression, frameId, value: some('0', '1', '0xF4002') },
    evaluate: { expression, frameId, context: some('repl', 'hover') },
    completions: { text: expression, column: small },
    readMemory: { memoryReference: reference, offset: small, count: small },
    writeMemory: { memoryReference: reference, data: some('AAAA', '////////') },
    disassemble: { memoryReference: reference, instructionOffset: some(-20, 0), instructionCount: small },
    'mb91460/writeRegister': { register: some('STCR', 'CLKR', 'TMCSR0', 'DIVR0'), value: fc.nat(0xff) },
    'mb91460/liveWatch': { expressions: fc.array(expression, { maxLength: 3 }), span: small },
    'mb91460/liveAssign': { expression, value: some('3') },
    'mb91460/saveSnapshot': { path: some(at('a.snapshot.json')) },
    'mb91460/loadSnapshot': { path: some(at('a.snapshot.json')) },
    'mb91460/can': { bus: maybe(bus), filter: maybe(some('100')), before: maybe(small) },
    'mb91460/canMessages': { bus },
    'mb91460/openDbc': { bus, path: some(at('a.log'), inProject('examples/cluster/cluster.dbc')) },
    'mb91460/recordCan': { bus, path: maybe(some(at('a.log'))) },
    'mb91460/replayCan': { bus, path: maybe(some(at('a.log'))) },
    'mb91460/chooseProbes': { names: fc.subarray(['P16_0', 'RX0', 'Speed needle']) },
    'mb91460/analyser': {
      span: some(0, 1e-6, 1),
      from: maybe(small),
      columns: some(0, 100),
      cursors: some([], [0, null]),
    },
    'mb91460/findEdge': { time: small, direction: some(1, -1) },
    'mb91460/exportVcd': { path: some(at('a.vcd')) },
  };
  const inputs = fc.oneof(
    fc.record({ kind: some('pin'), pin: some('INITX', 'X0', 'NMIX', 'P24_0'), drive: some(false, null, 2.5) }),
    fc.record({ kind: some('control'), part: small, value: small }),
    fc.record({ kind: some('serial'), channel: small, bytes: some([0x72]) }),
    fc.record({ kind: some('can'), bus, action: some('send', 'repeat'), frame, period: some(0, 0.01) }),
  );
  const request = (command, args) => fc.record({ command: some(command), arguments: args });
  const launch = request('launch', launches);
  const ending = fc.oneof(launch, launch, request('terminate', some({})), request('disconnect', some({})));
  const others = Object.entries(shapes).map(([command, shape]) => request(command, fc.record(shape)));
  const moving = others.slice(0, 7);
  return {
    launch,
    any: fc.noBias(
      fc.oneof(...others, ...moving, ...moving, ending, ...Array(3).fill(request('mb91460/input', inputs))),
    ),
  };
}

/** Now and then one argument is missing, or is anything at all. Paths stay as they are, inside the test's folder. */
const spoiled = (requests) =>
  fc
    .tuple(
      requests,
      fc.noBias(fc.nat(40)),
      fc.oneof(fc.jsonValue({ maxDepth: 2 }), some(undefined, -1, 0.5, 2 ** 53 - 1, [null], ...AWKWARD_WORDS)),
    )
    .map(([request, index, junk]) => {
      const names = Object.keys(request.arguments).filter((name) => !['path', 'flashFile', 'arguments'].includes(name));
      return index < 8 && names.length > 0
        ? { ...request, arguments: { ...request.arguments, [names[index % names.length]]: junk } }
        : request;
    });

it('answers requests in any order, each once, with a result or a clear error', async () => {
  const { launch, any } = requestsIn(scratch());
  const opening = fc.oneof(
    { weight: 4, arbitrary: launch.map((first) => [first, { command: 'configurationDone' }]) },
    some([]),
  );
  const requests = fc.tuple(opening, fc.array(fc.tuple(spoiled(any), fc.nat(2)), { minLength: 120, maxLength: 120 }));

  await forMany(8, requests, async ([first, rest]) => {
    const adapter = new Adapter();
    const responses = [];
    adapter.onDidSendMessage(
      (message) => message.type === 'response' && responses.push(JSON.parse(JSON.stringify(message))),
    );
    const all = [...first.map((request) => [request, 0]), ...rest, [{ command: 'disconnect' }, 0]];
    for (const [seq, [request, slices]] of all.entries()) {
      adapter.handleMessage({ type: 'request', seq: seq + 1, ...JSON.parse(JSON.stringify(request)) });
      for (let slice = 0; slice < slices; slice++) await new Promise(setImmediate);
    }
    expect(responses.map(({ request_seq }) => request_seq - 1)).toEqual([...all.keys()]);
    const unclear = responses.filter(
      ({ success, message }) => !success && (UNCLEAR.test(message) || /^"\S+" failed: /.test(message)),
    );
    expect(unclear.map(({ message, request_seq }) => [message, all[request_seq - 1][0]])).toEqual([]);
  });
});
