// A C header for GCC, with the names that Fujitsu's headers use.
import type { Chip } from '../../emulator/chip/chip';
import { hex } from '../../emulator/core/format';
import { nameRegisters, type NamedRegister } from './register-names';

const TYPES: Record<number, string> = { 1: 'IO_BYTE', 2: 'IO_WORD', 4: 'IO_LWORD' };

const opening = (part: string): string => `/* The registers of the ${part}, written by "mb91460 header". */
#ifndef ${part}_H
#define ${part}_H

typedef unsigned char IO_BYTE;
typedef unsigned short IO_WORD;
typedef unsigned long IO_LWORD;

/* Some bits of a register, with so many above them. The FR fills a word from its highest bit. */
#define IO_BITS(type, address, above, width) (((volatile struct { type _above : above, _bits : width; } *)(address))->_bits)
#define IO_TOP_BITS(type, address, width) (((volatile struct { type _bits : width; } *)(address))->_bits)

/* What Fujitsu's compiler has built in. */
#define __EI() __asm__ volatile("orccr #0x10" ::: "memory")
#define __DI() __asm__ volatile("andccr #0xef" ::: "memory")
#define __set_il(level) __asm__ volatile("stilm #%c0" : : "i"(level) : "memory")
#define __wait_nop() __asm__ volatile("nop")
`;

function describe({ name, summary, address, bytes, bits }: NamedRegister): string[] {
  const [type, place] = [TYPES[bytes], hex(address, 3)];
  const fields = bits.map(({ name: own, shift, width }) => {
    const above = 8 * bytes - shift - width;
    return `#define ${name}_${own} ${above > 0 ? `IO_BITS(${type}, ${place}, ${above}, ${width})` : `IO_TOP_BITS(${type}, ${place}, ${width})`}`;
  });
  return [`#define ${name} (*(volatile ${type} *)${place}) /* ${summary} */`, ...fields];
}

export function writeHeader({ device, io, interrupts }: Chip): string {
  const vectors = interrupts.named.map(
    ({ vector, name }) => `#define VECTOR_${name.toUpperCase().replaceAll('/', '').replace(/\W+/g, '_')} ${vector}`,
  );
  const registers = nameRegisters(io.registers).sort((a, b) => a.address - b.address);
  return [opening(device.name), ...vectors, '', ...registers.flatMap(describe), '', '#endif', ''].join('\n');
}
