// The map that Softune's linker writes, named .mp1. It has the sections and the global symbols, but no lines or types.
import { InputError } from '../../emulator/core/errors';
import { containing, DebugInfo } from '../debug-info';
import type { Firmware } from '../image';
import { classifySymbols, stackLimitsOf, type PlacedSection, type PlacedSymbol } from '../sections';
import { filledLines } from '../text';

const SECTION = /^([0-9a-f]{8})-\S{8} +([0-9a-f]{8}) +(CODE|DATA|CONST|STACK|IO) +\w +(\S{4}) +\w+ +\w+ +#?(\S+)/i;
const SYMBOL = /^([0-9a-f]{8})\(\w+\) +Addr\. +\S+ +@?(\S+)/i;
const LONGEST_LINE = 1000;
const MOST_LINES = 1_000_000;
const MOST_SECTIONS = 10_000;

export const looksLikeMap = (opening: string): boolean => /SOFTUNE\s+Linker/i.test(opening);

export function readMap(text: string): Pick<Firmware, 'debugInfo' | 'stackLimits' | 'device'> {
  const lines: string[] = [];
  for (const [line] of filledLines(text)) {
    if (lines.push(line.slice(0, LONGEST_LINE).replaceAll('\t', ' ')) > MOST_LINES)
      throw new InputError(`A map may have at most ${MOST_LINES} lines.`);
  }
  const sections = lines
    .flatMap(readSection)
    .filter(({ size }) => size > 0)
    .sort((a, b) => a.address - b.address);
  if (sections.length > MOST_SECTIONS) throw new InputError(`A map may have at most ${MOST_SECTIONS} sections.`);
  const symbols = lines.flatMap((line): PlacedSymbol[] => {
    const [, digits, name] = SYMBOL.exec(line) ?? [];
    if (!name) return [];
    const address = parseInt(digits, 16);
    const section = containing(sections, address);
    // The compiler puts an underscore before each name of C.
    return section
      ? [{ name: name.replace(/^_/, ''), address, size: 0, isVariable: section.holds !== 'code', section }]
      : [];
  });
  if (symbols.length === 0)
    throw new InputError('This map lists no symbols. Have the linker write its symbol list too.');
  const device = lines.map((line) => /^@? *-cpu +(\w+)/i.exec(line)?.[1]).find(Boolean);
  return { debugInfo: new DebugInfo(classifySymbols(symbols)), stackLimits: stackLimitsOf(sections), device };
}

function readSection(line: string): PlacedSection[] {
  const [, start, size, kind, access, name] = SECTION.exec(line) ?? [];
  if (!name) return [];
  const holds = /code/i.test(kind)
    ? 'code'
    : /stack/i.test(kind)
      ? 'stack'
      : /w/i.test(access)
        ? 'variables'
        : 'constants';
  return [{ name, address: parseInt(start, 16), size: parseInt(size, 16), holds }];
}
