import type { Register } from '../../emulator/core/register';
import { findRegisterName, REGISTER_NAMES, STATUS_FIELDS, type RegisterName } from '../../emulator/cpu/registers';
import { BASIC_TYPES, integer, plain, VOID, type CType, type IntegerType, type Member } from '../../firmware/c-types';
import type { ProgramSymbol } from '../../firmware/debug-info';
import type { Unit, Variable } from '../../firmware/scopes';
import type { SourceFrame } from '../frames';
import type { Target } from '../target';
import { inMemory, inPeripheral, inPieces, inRegister } from './storage';
import { fromScalar, valueIn, type Value } from './value';

const UNSIGNED: Partial<Record<number, IntegerType>> = {
  1: { ...BASIC_TYPES['unsigned char'], style: undefined },
  2: BASIC_TYPES['unsigned short'],
  4: BASIC_TYPES['unsigned int'],
};

interface HardwareField {
  readonly name: string;
  readonly shift: number;
  readonly width: number;
  readonly values?: Readonly<Record<number, string>>;
}

function hardwareType(size: number, fields: readonly HardwareField[]): IntegerType {
  const members = fields.map(({ name, shift, width, values = {} }): Member => {
    const constants = Object.entries(values).map(
      ([value, meaning]) => [`${value} (${meaning})`, BigInt(value)] as const,
    );
    return {
      name,
      type: { ...BASIC_TYPES['unsigned int'], constants },
      bitOffset: 8 * size - shift - width,
      bitWidth: width,
    };
  });
  return { ...(UNSIGNED[size] ?? BASIC_TYPES.int), style: 'hex', members };
}

/** Those of <stdint.h>, for casts in a program that does not use them itself. */
function exactWidthType(name: string): CType | undefined {
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)_t$/.exec(name) ?? [];
  return bits ? integer(name, Number(bits) / 8, unsigned === '') : undefined;
}

/** What names mean at one place in a program. The program's own come first, and then the chip's. */
export class Environment {
  /** That of the frame first. */
  private readonly units: readonly Unit[];

  constructor(
    readonly target: Target,
    readonly frame: SourceFrame,
  ) {
    const { debugInfo } = target;
    const own = debugInfo.unitAt(frame.address);
    this.units = own ? [own, ...debugInfo.units.filter((unit) => unit !== own)] : debugInfo.units;
  }

  /** Parameters first, and then from the outermost block in. */
  get locals(): Variable[] {
    return this.frame.scopes.flatMap(({ variables }) => variables);
  }

  get globals(): Variable[] {
    return this.units.flatMap(({ contents }) => contents().variables);
  }

  get names(): string[] {
    const { debugInfo, chip } = this.target;
    const named = [...this.locals.toReversed(), ...this.globals, ...debugInfo.symbols, ...chip.io.registers];
    return [...new Set([...named.map(({ name }) => name), ...REGISTER_NAMES.map((name) => `$${name}`)])];
  }

  lookUp(name: string): Value | undefined {
    const { debugInfo, chip } = this.target;
    const cpuRegister = findRegisterName(name.replace(/^\$/, ''));
    if (name.startsWith('$')) return cpuRegister && this.cpuRegister(cpuRegister);
    const variable = this.findVariable(name);
    if (variable) return this.valueOf(variable);
    const symbol = debugInfo.findSymbols(name).at(0);
    if (symbol) return valueIn(inMemory(chip, symbol.address), this.typeOfSymbol(symbol));
    const own = this.findConstant(name) ?? (cpuRegister && this.cpuRegister(cpuRegister));
    return own ?? this.findPeripheral(name) ?? this.findPeripheral(name.toUpperCase());
  }

  /** A local variable hides a typedef. */
  findType(name: string): CType | undefined {
    if (this.locals.some((local) => local.name === name)) return undefined;
    return (
      this.units
        .find(({ contents }) => contents().types.has(name))
        ?.contents()
        .types.get(name)?.() ?? exactWidthType(name)
    );
  }

  valueOf(variable: Variable): Value {
    return valueIn(inPieces(this.target.chip, this.frame, variable.locate(this.frame)), variable.type);
  }

  cpuRegister(name: RegisterName): Value {
    return valueIn(
      inRegister(this.frame, REGISTER_NAMES.indexOf(name), 4),
      hardwareType(4, name === 'ps' ? STATUS_FIELDS : []),
    );
  }

  peripheral(register: Register): Value {
    return valueIn(inPeripheral(register), hardwareType(register.bytes, register.fields));
  }

  private findVariable(name: string): Variable | undefined {
    const isIt = (variable: Variable): boolean => variable.name === name;
    return (
      this.locals.findLast(isIt) ??
      this.units
        .find(({ contents }) => contents().variables.some(isIt))
        ?.contents()
        .variables.find(isIt)
    );
  }

  private findConstant(name: string): Value | undefined {
    for (const { contents } of this.units) {
      for (const [tag, read] of contents().types) {
        const type = tag.startsWith('enum ') ? plain(read()) : VOID;
        const found = type.kind === 'integer' ? type.constants?.find(([constant]) => constant === name) : undefined;
        if (found) return fromScalar(type, found[1]);
      }
    }
    return undefined;
  }

  /** By its name, or that of one of its halves. */
  private findPeripheral(name: string): Value | undefined {
    const { chip } = this.target;
    const register = chip.io.find(name);
    if (register) return this.peripheral(register);
    const whole = chip.io.registers.find(({ placed }) => placed.aliases.includes(name));
    if (!whole) return undefined;
    const size = whole.bytes / 2;
    return valueIn(inMemory(chip, whole.address + size * whole.placed.aliases.indexOf(name)), hardwareType(size, []));
  }

  /** With no description, a variable is taken for an unsigned number or for bytes. One of no known size is a word. */
  private typeOfSymbol({ kind, address, size }: ProgramSymbol): CType {
    if (kind === 'variable') return UNSIGNED[size || 4] ?? { kind: 'array', element: hardwareType(1, []), count: size };
    const described = kind === 'function' ? this.target.debugInfo.scopesAt(address).at(0)?.type : undefined;
    return described ?? { kind: 'function', result: VOID, parameters: [] };
  }
}
