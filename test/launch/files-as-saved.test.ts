import { truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readLaunchArguments } from '../../debug-adapter/launch-arguments';
import { decodeText } from '../../firmware/text';
import { launch } from '../../launch/launch';
import { readProgram } from '../../launch/program';
import { readScenarioFile } from '../../scenarios/scenario-file';
import { BINARY_FORMATS, TEXT_FORMATS } from '../support/formats';
import { scratch } from '../support/paths';
import { mhx, sRecord } from '../support/records';
import { scenarioText } from '../support/scenarios';

/** 速度表示 in Shift-JIS. The third ends in 5C, the byte of a backslash. */
const JAPANESE = '\x91\xac\x93\x78\x95\x5c\x8e\xa6\x95\x5c';
const crlf = (text) => text.replaceAll('\n', '\r\n');

const WAYS = {
  'a byte-order mark': ({ text }) => `\ufeff${text}`,
  'UTF-16': ({ text }) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'big-endian UTF-16': ({ text }) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': ({ text }) => Buffer.from(text, 'utf16le'),
  'a comment in Windows-1252': ({ text, remark }) =>
    remark && Buffer.from(remark(text, 'Gr\xf6\xdfe \x96 20 \xb0C\x85'), 'latin1'),
  'a comment in Shift-JIS': ({ text, remark }) => remark && Buffer.from(remark(text, JAPANESE), 'latin1'),
  CRLF: ({ text }) => crlf(text),
  'CR alone': ({ text }) => text.replaceAll('\n', '\r'),
  'lower-case hex': ({ text, lower }) => lower?.(text),
  'blank lines': ({ text }) => `\n${text.replaceAll('\n', '\n\n')}`,
  'trailing spaces': ({ text }) => text.replaceAll('\n', ' \t \n'),
  'a final Ctrl-Z': ({ text }) => `${crlf(text)}\x1a`,
  'no last line end': ({ text }) => text.trimEnd(),
};

const readAs = ({ read }, name, content) => read(scratch({ [name]: content })(name));
const NAMES = [
  (name) => name.toUpperCase(),
  () => 'Tacho Größe 2.txt',
  () => 'none',
  () => 'wrong.s',
  () => 'wrong.bin',
];

describe.each(Object.entries(TEXT_FORMATS))('%s', (_, format) => {
  const ways = Object.entries(WAYS).filter(([, save]) => save(format) !== undefined);

  it.each(ways)('with %s reads as a clean file does', (_, save) => {
    expect(readAs(format, format.name, save(format))).toEqual(readAs(format, format.name, format.text));
  });
});

it.each(Object.entries({ ...TEXT_FORMATS, ...BINARY_FORMATS }))('%s reads the same under any name', (_, format) => {
  const [clean, ...others] = [String, ...NAMES].map((rename) =>
    readAs(format, rename(format.name), format.text ?? format.bytes),
  );
  expect(others).toEqual(others.map(() => clean));
});

describe.each(['0xF4000', '0Xf4000', 'F4000h', '0f4000H', "H'F4000", "h'f4000", ' 999424 '])(
  'the address %s',
  (written) => {
    const dump = () => scratch({ 'a.bin': Buffer.from([0xe0, 0xff]) })('a.bin');

    it('is read in a launch configuration, a board file and a scenario', () => {
      const keys = { program: dump(), loadAddress: written, entry: written };
      const at = scratch({
        board: JSON.stringify({ version: 1, mcus: [{ name: 'b', ...keys }] }),
        scenario: scenarioText(['wait: 0'], keys),
      });
      const mcus = [
        ...launch(readLaunchArguments({ ...keys, board: at('board') })).mcus,
        ...launch(readScenarioFile(at('scenario'))[0].options).mcus,
      ];
      expect(mcus.map(({ firmware, entry }) => [firmware.segments[0].address, entry.address])).toEqual(
        Array(3).fill([0xf4000, 0xf4000]),
      );
    });

    it.each(['a.s', 'a.asm'])('is read in %s, or else refused with what to write', (name) => {
      const assemble = () => [
        ...readProgram({ program: scratch({ [name]: `\tldi:32 #${written},r0` })(name) }).segments[0].bytes,
      ];
      // As a source has names too, a number there has to begin with a digit.
      if (written === 'F4000h') expect(assemble).toThrow('write 0xF4000');
      else expect(assemble()).toEqual([0x9f, 0x80, 0, 0x0f, 0x40, 0]);
    });
  },
);

it.each([
  [sRecord(2, 0xf4000, [1, 2]).replace('0102', '0103'), 'a.mhx line 1: checksum is A7, expected A6.'],
  [
    sRecord(2, 0xf4000, [1, 2]) + sRecord(2, 0xf4001, [3]),
    'a.mhx line 2: puts 03 at 0x0F4001, where the file also puts 02.',
  ],
  [mhx({ 0x40000: [1, 2] }), 'data at 0x040000, where the MB91F465K has no memory. It fits: MB91V460, MB91F467D'],
])('a damaged or unfitting image is named with its line or address (%#)', (content, message) => {
  expect(() => launch({ program: scratch({ 'a.mhx': content })('a.mhx'), device: 'MB91F465K' })).toThrow(message);
});

it.each(Object.entries(TEXT_FORMATS))('%s past its limit is refused, and the limit named', (_, { name, read }) => {
  const path = scratch({ [name]: '' })(name);
  truncateSync(path, 2 ** 30);
  expect(() => read(path)).toThrow(/has 1073741824 bytes, and the limit for .* is \d+ MB/);
});

it.each([
  ['a map', `SOFTUNE Linker\n${'a\n'.repeat(1e6)}`, 'at most 1000000 lines'],
  ['a GNU source', '\n'.repeat(2e6), 'a.s:1000001:1: error: A source may have at most 1000000 lines.'],
  ['a board file', '['.repeat(1e6), 'nested at most 50 deep'],
  ['artwork', `<svg>${'<g>'.repeat(1e5)}`, 'nested more than 100 deep'],
  ['a flash file', `["mb91460 flash",${'['.repeat(1e6)}`, 'damaged'],
  ['a snapshot file', `["mb91460 snapshot",${'['.repeat(1e6)}`, 'damaged'],
])('%s with too many lines, or nested too deep, is refused', (kind, text, message) => {
  expect(() => readAs(TEXT_FORMATS[kind], TEXT_FORMATS[kind].name, text)).toThrow(message);
});

it('reads a comment of a DBC file up to its semicolon, whatever follows that', () => {
  const text = 'BO_ 1 M: 1 A\n SG_ S : 0|8@1+ (1,0) [0|0] "" B\nCM_ "One"; // old\nCM_ SG_ 1 S "Two"; x\n';
  expect(readAs(TEXT_FORMATS['a DBC file'], 'a.dbc', text)[0].signals[0].comment).toBe('Two');
});

it('finds the files of a launch configuration that was written on Windows', () => {
  const at = scratch({ 'Größe 2/A.MHX': mhx({ 0xf4000: [1, 2] }) });
  const { mcus } = launch(readLaunchArguments({ cwd: at(), program: 'Größe 2\\A.MHX ', device: ' mb91f467d' }));
  expect([mcus[0].program, mcus[0].board.chip.device.name]).toEqual([at('Größe 2/A.MHX'), 'MB91F467D']);
});

it('takes a text for UTF-8 in spite of one stray byte', () => {
  expect(decodeText(Buffer.concat([Buffer.from('Größe in °C '), Buffer.from([0xe4, 0x20])]))).toBe(
    'Größe in °C \ufffd ',
  );
});
