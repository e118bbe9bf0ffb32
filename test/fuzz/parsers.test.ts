import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readLaunchArguments } from '../../debug-adapter/launch-arguments';
import { crc32 } from '../../emulator/core/crc32';
import { fromSeconds } from '../../emulator/core/time';
import { includesIn, labelsIn } from '../../extension/language/labels';
import { targetsOf } from '../../inspector/target';
import { formatValue } from '../../inspector/values/format';
import { traceFilter } from '../../instruments/can/trace-filter';
import { parseDuration } from '../../launch/duration';
import { launch } from '../../launch/launch';
import { createMachine } from '../../library';
import { Player } from '../../scenarios/player';
import { parseScenarios } from '../../scenarios/scenario-file';
import { BINARY_FORMATS, TEXT_FORMATS } from '../support/formats';
import { CLUSTER, inProject, scratch, valuesElf } from '../support/paths';
import { hexRecord, sRecord } from '../support/records';
import { record } from '../support/softune';
import { byteMutations, forMany, resultOrRefusal, textMutations } from './fuzzing';

/** Each content is read or refused, and some are refused, so the changes do reach the parser. */
async function expectToCope(runs, contents, read) {
  let refusals = 0;
  await forMany(
    runs,
    contents,
    (content) => (refusals += Number(resultOrRefusal(() => [read(content)]) === undefined)),
  );
  expect(refusals).toBeGreaterThan(0);
}

function inFile({ name, read }) {
  const path = scratch()(name);
  return (content) => (writeFileSync(path, content), read(path));
}

describe('gives a result or a clear error for changes to', () => {
  it.each(Object.entries(TEXT_FORMATS))('%s', async (kind, format) => {
    const runs = /flash|snapshot/.test(kind) ? 20 : 200;
    await expectToCope(
      runs,
      fc.oneof(textMutations(format.text), textMutations(format.text), byteMutations(Buffer.from(format.text))),
      inFile(format),
    );
  });

  it.each(Object.entries(BINARY_FORMATS))('%s', async (_, format) => {
    await expectToCope(200, byteMutations(format.bytes), inFile(format));
  });

  // A checksum would stop nearly every change at the door.
  it('records whose checksums are right', async () => {
    const data = fc.array(fc.nat(0xff), { maxLength: 5 });
    const address = fc.oneof(fc.nat(8), fc.constantFrom(0xffff, 0xffffff, 0xffffffff));
    const lines = (write, types) =>
      fc.array(fc.tuple(fc.nat(types), address, data)).map((all) => all.map((each) => write(...each)).join(''));
    await expectToCope(
      200,
      fc.oneof(
        lines(sRecord, 9),
        lines(hexRecord, 6).map((text) => text + hexRecord(1, 0)),
      ),
      inFile(TEXT_FORMATS['S-records']),
    );
  });

  it('an .abs file whose checksums are right', async () => {
    const format = BINARY_FORMATS['an .abs file'];
    const mended = (changed) => {
      const copy = Buffer.concat([changed, format.bytes.subarray(changed.length)]);
      for (let at = 16, end; at < copy.length; at = end) {
        end = at + format.bytes.readUInt32BE(at + 1);
        copy.set(record(copy[at], [...copy.subarray(at + 5, end - 1)]), at);
      }
      return copy;
    };
    await expectToCope(300, byteMutations(format.bytes).map(mended), inFile(format));
  });

  it('a snapshot whose checksum is right, and a refused one changes nothing', async () => {
    const machine = createMachine({ device: 'MB91F465K' });
    const clean = Buffer.from(machine.snapshot());
    const end = 20 + clean.readUInt32BE(16);
    await expectToCope(100, textMutations(clean.toString('latin1', 20, end)), (text) => {
      const bytes = Buffer.concat([clean.subarray(0, 20), Buffer.from(text, 'latin1'), clean.subarray(end)]);
      bytes.writeUInt32BE(text.length, 16);
      bytes.writeUInt32BE(crc32(bytes.subarray(16)), 12);
      machine.restore(clean);
      try {
        machine.restore(bytes);
      } catch (error) {
        expect(clean.equals(machine.snapshot())).toBe(true);
        throw error;
      }
    });
  });

  it('a board that is then built and run', async () => {
    const text = TEXT_FORMATS['a board file'].text.replaceAll('../../', inProject(''));
    const read = (board) => launch({ program: CLUSTER, board }).rig.runUntil(fromSeconds(0.002));
    await expectToCope(100, textMutations(text), inFile({ name: 'a.json', read }));
  });

  it('a scenario that is then played', async () => {
    const path = inProject('test/samples/format-1.scenario.yaml');
    const [head, ...scenarios] = readFileSync(path, 'utf8').split(/(?= {2}- name:)/);
    await expectToCope(100, fc.oneof(...scenarios.map(textMutations)), (text) => {
      const [scenario] = parseScenarios(head + text, path);
      const launched = launch(scenario.options);
      const player = new Player(scenario, launched, targetsOf(launched));
      for (player.advance(); player.due < fromSeconds(0.02); player.advance()) launched.rig.runUntil(player.due);
    });
  });

  it('a launch configuration', async () => {
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 1 }), textMutations("H'F4000"), textMutations('MB91F467D'));
    const names = Object.keys(
      JSON.parse(readFileSync(inProject('package.json'))).contributes.debuggers[0].configurationAttributes.launch
        .properties,
    );
    const cwd = scratch()();
    await expectToCope(100, fc.tuple(fc.constantFrom(...names), junk), ([name, value]) =>
      launch(readLaunchArguments({ cwd, program: CLUSTER, [name]: value })),
    );
  });

  it('an expression', async () => {
    const [target] = targetsOf(launch({ program: valuesElf('O0'), device: 'FR60' }));
    const names = target.evaluatorAt(undefined).environment.globals.map(({ name }) => name);
    const shapes = [
      '*(unsigned char (*)[4])&X + sizeof(X) % 3',
      "X[1] ? -X >> 2 : (float)'a' / 0x10",
      '(&X)[0]@3',
      '$ps.ILM && X.a->b != 1.5e3f',
    ];
    const expressions = fc
      .tuple(fc.constantFrom(...shapes), fc.constantFrom(...names))
      .chain(([shape, name]) => textMutations(shape.replaceAll('X', name)));
    await expectToCope(1000, expressions, (text) => formatValue(target, target.evaluatorAt(undefined).evaluate(text)));
  });

  it('a duration, a filter, and a source in the editor', async () => {
    await expectToCope(
      300,
      fc.oneof(
        textMutations('1.5 ms'),
        textMutations('100-1FF, -error'),
        textMutations(TEXT_FORMATS['a GNU source'].text),
      ),
      (text) => [labelsIn(text), includesIn(text), traceFilter(text, []), parseDuration(text)],
    );
  });
});
