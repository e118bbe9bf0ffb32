import { describe, expect, it } from 'vitest';
import { AssemblyError } from '../../firmware/assembler/problems';
import { assembleFiles } from '../../launch/assembly';
import { assemble } from '../../library/index';
import { scratch } from '../support/paths';

function problemsOf(source, syntax = 'gnu') {
  try {
    return assemble(source, { syntax }).warnings;
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    return error.problems;
  }
}
const linesOf = (...args) => problemsOf(...args).map(({ line, column, message }) => `${line}:${column} ${message}`);

describe('mistakes', () => {
  it('are all reported at once, each at its line and column', () => {
    const source = [
      'start: add #16,r0',
      '  mvo r1,r2',
      '  bra strat',
      '  ld r1,r2',
      'start:',
      '  ret:d',
      '  ldi:32 #1,r0',
      '  .byte 256',
      '  nop',
      '  .bite 1',
      '  .long (1',
    ];
    expect(linesOf(source.join('\n'))).toEqual([
      '1:13 16 is out of range: this takes 0 to 15.',
      '2:3 There is no instruction or macro "mvo". Did you mean "MOV"?',
      '3:7 "strat" is not defined. Did you mean "start"?',
      expect.stringContaining('4:3 These operands do not suit LD. It is written LD @Rj, Ri; or '),
      '5:1 "start" is already defined, on line 1.',
      expect.stringContaining('7:3 This is not allowed in the delay slot of RET:D'),
      '8:9 256 does not fit in 8 bits.',
      expect.stringContaining('9:3 This instruction is at an odd address'),
      '10:3 There is no directive .bite in GNU syntax.',
      '11:10 The statement ends where ")" should be.',
    ]);
  });

  it.each([
    ['gnu', 'bra far\n.space 256\nfar:', '1:5 The target is 256 bytes away, and this reaches -256 to 254.'],
    ['gnu', '.macro m\nadd #99,r0\n.endm\nnop\n  m', '5:3 99 is out of range'],
    ['gnu', 'nop\n.if 1', '2:1 This conditional is never ended.'],
    ['gnu', 'a = b\nb = a\n.long a', 'is defined by itself'],
    ['gnu', '.long 1/0', '1:8 Division by zero.'],
    ['gnu', 'nop\nnop\n.org 2', 'This would go backwards.'],
    ['gnu', 'ldm0 (r8)', 'LDM0 takes R0 to R7.'],
    ['gnu', 'ld @(r14,6),r0', '6 is not a multiple of 4, so it is rounded down.'],
    ['gnu', 'nop\n.bss\n.space 0x10000', 'Section .bss does not fit: it needs 49152 bytes more RAM'],
    ['gnu', '; nothing', 'There is no code or data.'],
    ['softune', '#if 1\n #error: Not for this part.\n#endif', '2:3 Not for this part.'],
    ['softune', 'a: BRA:D a\n LDI #0x100,R0', '2:2 This is not allowed in the delay slot'],
    [
      'softune',
      ' .section A,const,locate=0x80000\n .data 1\n .section B,const,locate=0x80002\n .data 2',
      'Section B overlaps section A, at 0x080002.',
    ],
    ['softune', ' LDI #sizeof NONE,R0', 'There is no section "NONE".'],
  ])('in %s, %j, are named', (syntax, source, message) => {
    expect(linesOf(source, syntax)).toEqual([expect.stringContaining(message)]);
  });
});

describe('a source that runs away is stopped by a limit:', () => {
  const doubling = Array.from({ length: 40 }, (_, level) => `#define A${level + 1} A${level}+A${level}`).join('\n');

  it.each([
    ['gnu', '.macro m\nm\nm\n.endm\nm', 'Macros are nested more than 100 deep'],
    ['gnu', '.macro m a\nm \\a\\a\n.endm\nm xx', 'more than 1000000 statements or 32 MB'],
    ['gnu', '.rept 1000000000\n.endr', 'more than 1000000 statements'],
    ['gnu', '.space 0x7fffffff', 'the limit is 16 MB'],
    ['gnu', '.rept 100\n.space 0xffffff\n.endr', 'more than the limit of 16 MB'],
    ['gnu', `.long ${'('.repeat(5000)}`, 'at most 200 operators'],
    ['gnu', '.rept 100000\nnonsense\n.endr', 'There are 500 errors'],
    ['gnu', 'a: .space 1 - (b - a)\nb:', 'do not settle'],
    ['softune', '#macro m\n m\n#endm\n m', 'Macros are nested more than 100 deep'],
    ['softune', `${doubling}\n .data A40`, 'more than 1000000 statements'],
  ])('%s %#', (syntax, source, message) => {
    expect(linesOf(source, syntax).at(-1)).toContain(message);
  });

  it.each(['.include "a.s"', '#set A 1\n#include "a.s"'])('%j, in a.s', (source) => {
    expect(() => assembleFiles([scratch({ 'a.s': source })('a.s')], {})).toThrow(
      'Includes are nested more than 32 deep',
    );
  });
});
