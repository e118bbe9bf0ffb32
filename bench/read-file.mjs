// Writes or reads one file for files.mjs, which bundles this with the sources.
import { writeFileSync } from 'node:fs';
import { writeElf } from '../firmware/formats/elf-writer';
import { writeSRecords } from '../firmware/formats/image-writers';
import { readSymbolFile } from '../firmware/read-firmware';
import { parseArtwork } from '../launch/board/artwork';
import { parseBoardFile } from '../launch/board/board-file';
import { openCanLog, openDatabase } from '../launch/can-files';
import { readFile } from '../launch/files';
import { readProgram } from '../launch/program';
import { assemble } from '../library';
import { readScenarioFile } from '../scenarios/scenario-file';
import { hexRecord } from '../test/support/records';
import { absFile, record, u32 } from '../test/support/softune';

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('');
const hex = (value, digits) => value.toString(16).padStart(digits, '0');
const noise = (length) => Uint8Array.from({ length }, (_, index) => Math.imul(index, 2654435761) >>> 24);
const functions = (count) =>
  times(count, (n) => `f${n}: ldi:32 #f${n >> 1},r0\n cmp #${n & 15},r4\n beq l${n}\n add #1,r4\nl${n}: ret\n`);

const ignore = () => undefined;
const image = (program, loadAddress) =>
  readProgram({ program, loadAddress }).debugInfo.units.map(({ contents }) => contents());

/** For each format: how to write it at a multiple of its usual size, and how to read it. */
const FORMATS = {
  'S-records': [(scale) => writeSRecords({ segments: [{ address: 0x40000, bytes: noise(scale << 20) }] }), image],
  'Intel HEX': [
    (scale) =>
      times(
        scale << 16,
        (row) =>
          (row % 4096 ? '' : hexRecord(4, 0, [0, row >> 12])) + hexRecord(0, (16 * row) & 0xffff, [...noise(16)]),
      ) + hexRecord(1, 0),
    image,
  ],
  dump: [(scale) => noise(scale << 22), (path) => image(path, 0)],
  ELF: [(scale) => writeElf(assemble(functions(3500 * scale), { device: 'FR60' })), image],
  '.abs': [
    (scale) => absFile({ more: Array(20_000 * scale).fill(record(0xb4, 1, u32(0x8000_0005, 1), 2, u32(1, 0, 0))) }),
    image,
  ],
  map: [
    (scale) =>
      'SOFTUNE Linker\n' +
      times(
        100 * scale,
        (n) => `${hex(n << 12, 8)}-${hex((n << 12) + 4095, 8)}  00001000  CODE  P R-XI 02 REL  C${n}\n`,
      ) +
      times(6400 * scale, (n) => ` ${hex(n << 6, 8)}(ABS)      Addr.  OM/LM  _f${n}\n`),
    (path) => readSymbolFile(readFile(path, 'an image')),
  ],
  'GNU source': [(scale) => `.text\n${functions(2000 * scale)}`, image],
  'Softune source': [
    (scale) =>
      `#set A 1\n .SECTION C,CODE\n${times(2000 * scale, (n) => `f${n}: LDI #${n}+A,R0\n BEQ20 f${n >> 1},R1\n CALL20 f${n},R1\n ADD #-1,R4\n RET\n`)}`,
    image,
  ],
  board: [
    (scale) =>
      JSON.stringify(
        { version: 1, parts: Array(50 * scale).fill({ type: 'led', label: 'Lamp', pin: 'P16_0' }) },
        null,
        2,
      ),
    (path) => parseBoardFile(readFile(path, 'a board'), '.'),
  ],
  artwork: [
    (scale) =>
      `<svg viewBox="0 0 9 9">${times(1000 * scale, (n) => `<path id="p${n}" style="fill:#123" d="M${n} 1 2 3 4 5 6 7 8 9Z"/>\n`)}</svg>`,
    (path) => parseArtwork(readFile(path, 'artwork'), ignore),
  ],
  DBC: [
    (scale) =>
      times(
        500 * scale,
        (id) => `BO_ ${id} M${id}: 8 A\n${times(8, (n) => ` SG_ S${n} : ${8 * n}|8@1+ (1,0) [0|255] "" B\n`)}`,
      ) +
      times(
        4000 * scale,
        (n) => `CM_ SG_ ${n >> 3} S${n & 7} "What it means.";\nVAL_ ${n >> 3} S${n & 7} 0 "off" 1 "on";\n`,
      ),
    (path) => openDatabase(path, ignore),
  ],
  candump: [
    (scale) => times(50_000 * scale, (n) => `(${n / 1000}) can0 ${hex(n & 0x7ff, 3)}#${hex(n, 16)}\n`),
    (path) => openCanLog(path, ignore),
  ],
  ASC: [
    (scale) => times(50_000 * scale, (n) => `${n / 1000} 1 ${hex(n & 0x7ff, 3)} Rx d 8 01 02 03 04 05 06 07 08\n`),
    (path) => openCanLog(path, ignore),
  ],
  scenarios: [
    (scale) =>
      `version: 1\nprogram: a.elf\nscenarios:\n${times(50 * scale, (n) => `- name: s${n}\n  steps:\n${'  - expect pin: P16_0\n    is: high\n'.repeat(20)}`)}`,
    readScenarioFile,
  ],
};

function measure(action) {
  globalThis.gc();
  const [start, before] = [performance.now(), process.memoryUsage.rss()];
  action();
  return {
    milliseconds: performance.now() - start,
    megabytes: (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20,
  };
}

const [job, format, path, scale] = process.argv.slice(2);
const [write, read] = FORMATS[format] ?? [];
if (job === 'write') writeFileSync(path, write(Number(scale)));
console.log(JSON.stringify(job === 'read' ? measure(() => read(path)) : Object.keys(FORMATS)));
