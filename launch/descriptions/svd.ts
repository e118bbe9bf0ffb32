// A part's registers as CMSIS-SVD 1.3. The schema fixes the order of the elements.
import type { Chip } from '../../emulator/chip/chip';
import { hex } from '../../emulator/core/format';
import type { Field, Register } from '../../emulator/core/register';
import type { Access } from '../../emulator/core/register-declaration';
import type { AnyPeripheral } from '../../emulator/peripherals/catalogue';
import { escapeXml } from '../../messages/escaping';

type Lines = readonly string[];

const ACCESS: Record<Access, Record<string, string>> = {
  'R/W': { access: 'read-write' },
  R: { access: 'read-only' },
  W: { access: 'write-only' },
  flag: { access: 'read-write', modifiedWriteValues: 'zeroToClear' },
  trigger: { access: 'write-only' },
  'trigger-on-0': { access: 'write-only' },
  'read-to-clear': { access: 'read-only', readAction: 'clear' },
};

const identifierOf = (text: string): string => text.replace(/\W+/g, '_').replace(/^_|_$/g, '');

const leaves = (values: Partial<Record<string, string | number>>): Lines =>
  Object.entries(values).flatMap(([tag, value]) =>
    value === undefined ? [] : `<${tag}>${escapeXml(String(value))}</${tag}>`,
  );

/** One with nothing in it is left out. */
function element(tag: string, ...children: Lines[]): Lines {
  const inner = children.flat().map((line) => `  ${line}`);
  return inner.length > 0 ? [`<${tag}>`, ...inner, `</${tag.split(' ')[0]}>`] : [];
}

function describeField({ name, summary, shift, width, access, values = {} }: Field): Lines {
  const meanings = Object.entries(values).map(([value, description]) =>
    element('enumeratedValue', leaves({ name: `${name}_${value}`, description, value })),
  );
  return element(
    'field',
    leaves({ name, description: summary, bitOffset: shift, bitWidth: width, ...ACCESS[access] }),
    element('enumeratedValues', ...meanings),
  );
}

function describePeripheral({ name, block, allRegisters }: AnyPeripheral, interrupts: Lines): Lines {
  const base = Math.min(...allRegisters.map(({ address }) => address));
  const twinOf = (register: Register): Register | undefined =>
    allRegisters.slice(0, allRegisters.indexOf(register)).find(({ address }) => address === register.address);
  const blocks = allRegisters
    .filter((register) => !twinOf(register))
    .map(({ address, bytes }) =>
      element('addressBlock', leaves({ offset: hex(address - base), size: bytes, usage: 'registers' })),
    );
  const registers = allRegisters.map((register) => {
    const { summary: description, bits: size, access = 'R/W' } = register.placed.declaration;
    return element(
      'register',
      leaves({
        name: register.name,
        description,
        alternateRegister: twinOf(register)?.name,
        addressOffset: hex(register.address - base),
        size,
        access: ACCESS[access].access,
        resetValue: hex(register.resetValue),
        resetMask: hex(2 ** size - 1),
      }),
      element('fields', ...register.fields.map(describeField)),
    );
  });
  const head = {
    name,
    description: `${block.title} (manual chapter ${block.chapter})`,
    groupName: identifierOf(block.title),
    baseAddress: hex(base),
  };
  return element('peripheral', leaves(head), ...blocks, interrupts, element('registers', ...registers));
}

export function writeSvd({ device, peripherals, interrupts }: Chip): string {
  const vectors = interrupts.named.flatMap(({ vector, name }) =>
    element('interrupt', leaves({ name: identifierOf(name), description: name, value: vector })),
  );
  const described = peripherals
    .filter(({ allRegisters }) => allRegisters.length > 0)
    .map((peripheral) => describePeripheral(peripheral, peripheral.name === 'INTC' ? vectors : []));
  const lines = element(
    'device schemaVersion="1.3"',
    leaves({ vendor: 'Fujitsu', name: device.name, series: 'MB91460', version: '1.0', description: device.summary }),
    element(
      'cpu',
      leaves({
        name: 'other',
        revision: 'r0p0',
        endian: 'big',
        mpuPresent: 0,
        fpuPresent: 0,
        nvicPrioBits: 4,
        vendorSystickConfig: 1,
      }),
    ),
    leaves({ addressUnitBits: 8, width: 32 }),
    element('peripherals', ...described),
  );
  return ['<?xml version="1.0" encoding="utf-8"?>', ...lines, ''].join('\n');
}
