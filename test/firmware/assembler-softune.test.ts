import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fromSeconds } from '../../emulator/core/time';
import { assembleFiles } from '../../launch/assembly';
import { launch } from '../../launch/launch';
import { assemble, createMachine } from '../../library/index';
import { scratch } from '../support/paths';

const softune = (source) => assemble(source, { syntax: 'softune' });
const hexOf = (bytes) => Buffer.from(bytes).toString('hex').toUpperCase();
const bytesOf = (source) =>
  hexOf(softune(` .section CODE_START,code\n${source}`).segments.find(({ address }) => address === 0xf4000).bytes);
const FAR = ' .section FAR,code,locate=0x81234\nfar: .res.b 2\n .section CODE_START\n';

describe("Softune's syntax", () => {
  // The opcodes are the manual's. Which of them a form stands for is as in the listings of Fujitsu's assembler.
  it.each([
    [' ldi #0xFF,r4\n LDI #0xD50,R0\n Ldi #0xfffff,r3\n LDI #-47380929,R1', 'CFF4 9B000D50 9BF3FFFF 9F81FD2D063F'],
    ['here: LDI #here,SP\n LDI #there-here,AC\nthere:', '9F8F000F4000 C08D'],
    [' ADD #-1,R0\n ADDN #-4,R0\n CMP #-16,R1\n add #15,r2\n ADD R1,R2', 'A5F0 A1C0 A901 A4F2 A612'],
    [' LSR #30,R0\n LSL #2,R13\n ASR #16,R1', 'B1E0 B42D B901'],
    [' BAND #0xF7,@R9\n BAND #0xEF,@R0\n BOR #0x20,@R0\n BEOR #0x11,@R1', '8079 81E0 9120 9811 9911'],
    [' STM (R0-R3,R12,R13)\n LDM (R0,R1,R2,R3,R12,R13)\n LDM (R8)', '8F0C8EF0 8C0F8D30 8D01'],
    [' LD @(FP,16),R0\n LDUB @(R0,R13),R2\n LD @SP+,RP', '2040 0202 0781'],
    ['top: BRA20 top,R12\n BNE20:D top,R12\n NOP\n CALL32 top,r12', 'E0FF F3FE 9FA0 D7FC'],
    [
      `${FAR} CALL20 far,R12\n BNE20 far,R12\n BRA20:d far,R1\n NOP`,
      '9B8C1234 971C E203 9B8C1234 970C 9B811234 9F01 9FA0',
    ],
    [' call32:d other,r12\n nop\n .section CODE\nother: ret', '9F8C00080000 9F1C 9FA0'],
    [
      " .data.b B'101,h'1F,17h,0b11,'A',Q'17\n .DATA.H -2\n .data 1\n .datab.h 2,7\n .ascii \"a;\\000\"\n .align 4",
      '051F1703410F FFFE 00000001 00070007 613B00 00',
    ],
    ['ASR2 .equ 2+3*4|1\nbare\n .data.b ASR2, 1<<2+1, 3==3, $-bare', '0F 08 01 03'],
    [' LDI #TMCSR0,R0\n LDI #_pdr16,R1\n LDI #TMCSRL0,R2', '9B0001B6 C101 9B0201B7'],
  ])('%j', (source, bytes) => {
    expect(bytesOf(source)).toBe(bytes.replaceAll(' ', ''));
  });

  it('takes the long form of a branch just when the short does not reach', () => {
    const over = (gap) => bytesOf(` BEQ20 end,R12\n .datab.b ${gap},0\nend:`).slice(0, 8);
    expect([over(254), over(256)]).toEqual(['E27F0000', 'E3039BFC']);
  });

  it.each([
    ['#set A 1\n#set A A+2\n#define B (A*2)\n#define TWICE(x) x+x\n .data.b A,B,TWICE(B)', '03060C'],
    [
      '#set M 2\n#if M == 1\n#error no\n#elif (M == 2) && \\\n defined(M) && !UNKNOWN\n .data.b 1\n#else\n#error no\n#endif\n#ifndef __FASM__\n#error no\n#endif',
      '01',
    ],
    [
      '#macro wait n, r\n#local loop\n LDI #n,r\nloop: ADD #-1,r\n BNE loop\n#endm\n wait 3,R0\nagain: wait 0x100,R1',
      'C030A5F0E3FE9B010100A5F1E3FE',
    ],
    [
      '#repeat 2\n .data.b 7 /* a\nb */\n#endm\n#define R(n) R##n\n MOV R(1),R(2) // c\n .end\nnonsense here',
      '07078B12',
    ],
  ])('is preprocessed: %j', (source, bytes) => {
    expect(bytesOf(source)).toBe(bytes);
  });

  it("places sections as Fujitsu's template does, and supplies what start-up code needs", () => {
    const machine = createMachine({ device: 'MB91F465K' });
    const image = softune(`
 .SECTION SSTACK,STACK,ALIGN=4
 .RES.B 64
top:
 .section INIT,data,align=4
answer: .data.w 42
 .section INTVECT,const,align=4
 .data.w 7
 .section CODE,code,align=2
_main: LDI #answer,R0
 LD @R0,R5
stay: BRA stay
 .section CODE_START,code,align=4
__start: LDI #top,SP
 LDI #_ROM_INIT,R1
 LDI #_RAM_INIT,R2
 LD @R1,R3
 ST R3,@R2
 LDI #sizeof(SSTACK) + sizeof INIT,R6
 LDI #INTVECT,R7
 CALL32 _main,R12
 .end __start`);
    machine.load(image);
    expect([image.entry, image.segments.filter(({ address }) => address < 0x80000)]).toEqual([0xf4000, []]);
    machine.runFor(0.001);
    expect([['r5', 'r6', 'r7', 'r15'].map(machine.cpu.get), machine.diagnostics]).toEqual([
      [42, 68, 0xffc00, 0x2e044],
      [],
    ]);
  });

  it('links modules, whose names are their own unless exported, and includes by Windows paths', () => {
    const at = scratch({
      'src/one.asm': '#include "..\\INC\\Common.h"\r\n .import shared\r\nown: .data.w shared, own, SEVEN\r\n',
      'src/two.asm': ' .export shared\nown:\nshared: .data.w own\n',
      'inc/common.h': Buffer.from('\ufeff#define SEVEN 7\n', 'utf16le'),
    });
    expect(hexOf(assembleFiles([at('src/one.asm'), at('src/two.asm')], {}).segments[0].bytes)).toBe(
      '000F400C000F400000000007000F400C',
    );
  });
});

const flexRay = process.env.MB91460_FLEXRAY_DIR;

describe.runIf(flexRay)("the listings of Fujitsu's assembler", () => {
  // In dux_flexray, that assembler takes the long form of one branch whose short form just reaches.
  const modules = ['main', 'dux_uart', 'dux_ports', 'dux_adc', 'dux_interrupts', 'dux_interrupt_functions'];

  it.each([...modules.map((name) => [name, `Debug/LST/${name}.asm`]), ['startup', 'src/startup.asm']])(
    'agree on the code of %s',
    (name, path) => {
      const source = readFileSync(join(flexRay, path), 'latin1');
      const imports = [...source.matchAll(/\.(?:global|import)\s+(\w+)/gi)]
        .map(([, each]) => each)
        .filter(
          (each) =>
            !new RegExp(`^${each}\\b|_INIT`, 'm').test(source.replaceAll('_INIT', '')) && !each.endsWith('_INIT'),
        );
      const others = scratch({
        'others.asm': [...new Set(imports)].map((each) => ` .export ${each}\n${each} .equ 0`).join('\n'),
      })('others.asm');
      const { sections } = assembleFiles([join(flexRay, path), others], { device: 'MB91F465X', syntax: 'softune' });
      const code = hexOf(sections.find((section) => section.name === 'CODE').contents[0].bytes);

      const listing = readFileSync(
        join(
          flexRay,
          'Debug/LST',
          readdirSync(join(flexRay, 'Debug/LST')).find((file) => file === `${name}.lst`),
        ),
        'latin1',
      );
      const rows = [...listing.matchAll(/^CO ([0-9A-F]{8}) ((?:[0-9A-F]{4})+) {2,}([RIS]\s)?/gm)].filter(({ index }) =>
        /\.section\s+CODE\b/i.test(
          listing
            .slice(0, index)
            .match(/\.section.*/gi)
            .at(-1),
        ),
      );
      // What the linker fills in is 0 in a listing.
      const masked = (bytes, isRelocated) => (isRelocated ? bytes.slice(0, 1) : bytes);
      expect(rows.length).toBeGreaterThan(5);
      expect(
        rows.map(
          ([, offset, bytes, flag]) => `${offset} ${masked(code.substr(2 * parseInt(offset, 16), bytes.length), flag)}`,
        ),
      ).toEqual(rows.map(([, offset, bytes, flag]) => `${offset} ${masked(bytes, flag)}`));
    },
  );
});

const startUp = process.env.MB91460_START91460;

it.runIf(startUp)("Fujitsu's Start91460.asm assembles unchanged, and runs to main at 64 MHz", () => {
  const main = scratch({
    'main.asm':
      ' .export _main\n .section INIT,data\nvalue: .data.w 42\n .section CODE,code\n_main: LDI #value,R0\n LD @R0,R9\nstay: BRA stay',
  })('main.asm');
  const { rig } = launch({ program: startUp, sources: [main], device: 'MB91F467D' });
  rig.runUntil(fromSeconds(0.1));
  const { cpu, clocks } = rig.board().chip;
  expect([cpu.get('r9'), clocks.cpu.frequency]).toEqual([42, 64e6]);
});
