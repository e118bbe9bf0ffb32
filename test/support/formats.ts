// A sample of every format that is read, and how to read a file of it down to plain data.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArtwork } from '../../launch/board/artwork';
import { parseBoardFile } from '../../launch/board/board-file';
import { openCanLog, openDatabase } from '../../launch/can-files';
import { about, readFile } from '../../launch/files';
import { launch } from '../../launch/launch';
import { readProgram } from '../../launch/program';
import { loadSnapshotFile } from '../../launch/snapshot-file';
import { readScenarioFile } from '../../scenarios/scenario-file';
import { digest } from './cluster';
import { callsElf, inProject, valuesElf } from './paths';
import { hexRecord, mhx } from './records';
import { absFile, MAP } from './softune';

const sample = (path) => readFileSync(inProject(path), 'utf8');
const BYTES = Array.from({ length: 40 }, (_, index) => 0xa0 + index);
const ENGINE = inProject('test/samples/format-1-run/engine.mhx');
const RUN = {
  program: inProject('test/samples/format-1-run/cluster.mhx'),
  board: inProject('test/samples/format-1-run/cluster.board.json'),
};

/** Reads what is otherwise read only when it is asked for, too. */
function readImage(options) {
  const { segments, entry, debugInfo } = readProgram(options);
  const scopes = (scope) => [
    scope.name,
    scope.variables.map(({ name, type }) => [name, type.kind]),
    scope.children.map(scopes),
  ];
  const units = debugInfo.units.map(({ contents }) => {
    const { variables, functions, types } = contents();
    return [
      variables.map(({ name, type }) => [name, type.kind]),
      functions.map(scopes),
      [...types.values()].map((read) => read().kind),
    ];
  });
  return { segments, entry, units, symbols: debugInfo.symbols, code: debugInfo.rows.map(({ address }) => address) };
}

const image = (program) => readImage({ program });
const frames = (path) => openCanLog(path, () => undefined).frames;
const before = (mark) => (text, words) => `${mark} ${words}\n${text}`;
const lowerHex = (text) => text.replace(/\b0x[\dA-F]+|H'[\dA-F]+/g, (digits) => digits.toLowerCase());
const lowerAll = (text) => text.toLowerCase();
let launched;

/** `remark` puts words into the text as a comment, and `lower` writes its hexadecimal digits small. */
export const TEXT_FORMATS = {
  'S-records': {
    name: 'a.mhx',
    text: mhx({ 0xf4000: BYTES }).toString().replaceAll('\r', ''),
    read: image,
    remark: before(';'),
    lower: lowerAll,
  },
  'Intel HEX': {
    name: 'a.hex',
    text:
      hexRecord(4, 0, [0, 0xf]) + hexRecord(0, 0x4000, BYTES) + hexRecord(5, 0, [0, 0xf, 0x40, 0]) + hexRecord(1, 0),
    read: image,
    remark: before(';'),
    lower: lowerAll,
  },
  'a map': {
    name: 'a.mp1',
    text: MAP,
    read: (symbols) => readImage({ program: ENGINE, symbols }).symbols,
    remark: before('  @ -I'),
    lower: (text) => text.replace(/\b[\dA-F]{8}\b/g, lowerAll),
  },
  'a GNU source': {
    name: 'a.s',
    text: `${sample('templates/assembly/start.s')}${sample('templates/assembly/main.s').replace(/.*\.include.*/, '')}`,
    read: image,
    remark: before(';'),
    lower: lowerHex,
  },
  'a Softune source': {
    name: 'a.asm',
    text: `\t.PROGRAM demo\n#set TOP H'2FFFC\n#define F(x) x+1\n#macro put value\n#local l\nl:\tBNE20 l,R1\n\tLDI #F(value),R0\n#endm\n\t.SECTION CODE,CODE,LOCATE=H'F4000\nstart:\tLDI:32 #TOP,R15\n#if TOP > 0\n\tput 0ABh\n#endif\n\tSTM (R0-R9)\n\tBRA start\n\t.DATAB.B 2,'a'\n\t.DATA.W H'C0FFEE\n\t.END start\n`,
    read: image,
    remark: before(';'),
    lower: lowerHex,
  },
  'a board file': {
    name: 'a.board.json',
    text: sample('test/samples/format-1-rig.board.json')
      .replaceAll('format-1.svg', inProject('test/samples/format-1.svg'))
      .replace('°', ''),
    read: (path) => about(path, () => parseBoardFile(readFile(path, 'a board'), dirname(path)).rig),
    remark: before('//'),
    lower: lowerHex,
  },
  artwork: {
    name: 'a.svg',
    text: sample('test/samples/format-1.svg'),
    read: (path) => about(path, () => parseArtwork(readFile(path, 'artwork'), (id) => id.length)),
    remark: (text, words) => `<!-- ${words} -->\n${text}`,
  },
  'a DBC file': {
    name: 'a.dbc',
    text: sample('test/samples/vehicle.dbc')
      .replace(/[^\0-\x7f]/g, '')
      .replace(';\nBO_ 1 is', '; BO_ 1 is'),
    read: (path) => openDatabase(path, () => undefined).messages,
    remark: (text, words) => `${text}CM_ "${words}";\n`,
  },
  'a candump log': {
    name: 'a.log',
    text: '(1.000000) can0 1AB#DEADBEEF\n(1.250000) can0 1ABCDEF0#R2\n(1.500000) can1 7FF#\n',
    read: frames,
    remark: before('#'),
    lower: lowerAll,
  },
  'an ASC log': {
    name: 'a.asc',
    text: 'date Sun Dec 20 02:30:00.000 pm 2026\nbase hex  timestamps absolute\n   0.010000 1  1AB  Rx   d 2 DE AD\n   0.020000 2  1ABCDEF0x  Tx   r 1\n   0.030000 1  ErrorFrame\n',
    read: frames,
    remark: before('//'),
    lower: lowerAll,
  },
  'a scenario file': {
    name: 'a.scenario.yaml',
    text: sample('test/samples/format-1.scenario.yaml').replace('°', ' deg'),
    read: (path) => readScenarioFile(path).map(({ name, steps }) => [name, steps.map(({ place }) => place.value)]),
    remark: before('#'),
  },
  'a flash file': {
    name: 'flash.json',
    text: sample('test/samples/format-1.flash.json'),
    read: (flashFile) => digest(launch({ program: ENGINE, flashFile }).rig),
    lower: (text) => text.replace(/"(0x)?[\dA-F]+"/g, lowerAll),
  },
  'a snapshot file': {
    name: 'a.snapshot.json',
    text: sample('test/samples/format-1-run/run.snapshot.json'),
    read(path) {
      loadSnapshotFile(path, (launched ??= launch(RUN)));
      return digest(launched.rig);
    },
    lower: (text) => text.replace(/"[\dA-F]{8}"/g, lowerAll),
  },
};

export const BINARY_FORMATS = {
  'an ELF file with DWARF 5': { name: 'a.elf', bytes: readFileSync(valuesElf('O2')), read: image },
  'an ELF file with DWARF 2': { name: 'a.elf', bytes: readFileSync(callsElf('dwarf2')), read: image },
  'a compressed ELF file': { name: 'a.elf', bytes: readFileSync(callsElf('dwarf4')), read: image },
  'an .abs file': { name: 'a.abs', bytes: absFile(), read: image },
  'a dump': { name: 'a.bin', bytes: Buffer.from([...BYTES, 6, 0, 0, 0, 0, 0, 0xbf, 0xf8]), read: image },
};
