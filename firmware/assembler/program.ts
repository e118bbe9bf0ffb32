import { nearest } from '../../messages/suggestions';
import { fixed, type Value } from './expressions';
import { SourceError, type Place, type Problems } from './problems';
import { Section, type Item } from './section';
import type { Token } from './tokens';

export interface Definition {
  readonly name: string;
  readonly place: Place;
  readonly value: () => Value;
  readonly label?: Item;
  /** It may be defined again. */
  readonly isVariable?: boolean;
}

/** What the assembler needs to know of the part. */
export interface Machine {
  readonly name: string;
  readonly ram: { readonly start: number; readonly end: number };
  addressOfRegister(name: string): number | undefined;
}

const linked = (number: number): Value => ({ number: BigInt(number), relocations: 1, isProvisional: true });

/** What the modules share: sections, exported names, and those that the linker supplies. */
export class Program {
  readonly sections = new Map<string, Section>();
  readonly exported = new Map<string, Definition>();
  /** Every name that any module has used. */
  readonly used = new Set<string>();
  entry?: () => Value;
  /** Goes up whenever addresses may have changed. */
  epoch = 0;

  constructor(
    readonly machine: Machine,
    readonly problems: Problems,
  ) {}

  section(name: string, holds: Section['holds'], place: Place): Section {
    const section = this.sections.get(name) ?? new Section(name, holds, place);
    this.sections.set(name, section);
    return section;
  }

  /** Whether start-up code copies a section from flash to RAM. */
  isCopied({ name }: Section): boolean {
    return this.used.has(`_ROM_${name}`) || (name === '.data' && this.used.has('__data_load'));
  }

  /** A name that the module which uses it does not define. `own` are those that it does. */
  lookUp({ text, place }: Token, own: ReadonlyMap<string, unknown>): Value {
    const imported = this.exported.get(text)?.value();
    if (imported) return { ...imported, relocations: 1, section: undefined };
    const address = this.supplied(text);
    if (address !== undefined) return linked(address);
    const register = this.machine.addressOfRegister(text.replace(/^_(IO_|_)?/, '').toUpperCase());
    if (register !== undefined) return fixed(register);
    throw new UndefinedName(place, text, own);
  }

  sizeOfSection({ text, place }: Token): Value {
    const section = this.sections.get(text);
    if (!section) throw new SourceError(place, `There is no section "${text}".`);
    return linked(section.size);
  }

  private supplied(name: string): number | undefined {
    const { sections } = this;
    const [, side, copied = name] = /^_(ROM|RAM)_(.+)$/.exec(name) ?? [];
    const section = sections.get(copied);
    if (section) return side === 'ROM' ? section.loadAddress : section.address;
    if (name === '__stack_top') return this.machine.ram.end;

    const [, kind, edge] = /^__(data|bss)_(start|end|load)$/.exec(name) ?? [];
    if (!kind) return undefined;
    const { address = this.machine.ram.start, size = 0, loadAddress = address } = sections.get(`.${kind}`) ?? {};
    return edge === 'load' ? loadAddress : edge === 'start' ? address : address + 4 * Math.ceil(size / 4);
  }
}

/** Most are only early, so the search for a likely name waits until the message is wanted. */
class UndefinedName extends SourceError {
  constructor(place: Place, name: string, own: ReadonlyMap<string, unknown>) {
    super(place, '');
    const get = (): string => {
      if (/^[0-9a-f]+h$/i.test(name))
        return `"${name}" is a name, and is not defined. For the number, write 0x${name.slice(0, -1)}.`;
      const likely = own.size < 5000 ? nearest(name, [...own.keys()]) : undefined;
      return `"${name}" is not defined.${likely === undefined ? '' : ` Did you mean "${likely}"?`}`;
    };
    Object.defineProperty(this, 'message', { get });
  }
}
