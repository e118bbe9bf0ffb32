// The top level of the Variables view.
import { formatAddress } from '../../emulator/core/format';
import { REGISTER_NAMES, STATUS_FIELDS, type RegisterName } from '../../emulator/cpu/registers';
import type { Variable } from '../../firmware/scopes';
import type { Environment } from '../../inspector/values/environment';
import type { Row } from './variable-view';

const FIRST_SHOWN: readonly RegisterName[] = ['pc', 'ps'];
const SHOWN_ORDER = [...FIRST_SHOWN, ...REGISTER_NAMES.filter((name) => !FIRST_SHOWN.includes(name))];

/** Of variables with one name, that which an expression would find keeps it. The others get a number. */
function rowsOf(environment: Environment, variables: readonly Variable[]): Row[] {
  const seen = new Map<string, number>();
  return variables.map((variable) => {
    const count = (seen.get(variable.name) ?? 0) + 1;
    seen.set(variable.name, count);
    const value = environment.valueOf(variable);
    return count > 1
      ? { name: `${variable.name} #${count}`, value }
      : { name: variable.name, path: variable.name, value };
  });
}

export const localRows = (environment: Environment): Row[] =>
  rowsOf(environment, environment.locals.toReversed()).reverse();

/** Where there is no description of them, the symbols have to do. */
export function globalRows(environment: Environment): Row[] {
  const { globals, target } = environment;
  const undescribed = (): Row[] =>
    target.debugInfo.symbols
      .filter(({ kind }) => kind === 'variable')
      .map(({ name }) => ({ name, path: name, value: environment.lookUp(name) }));
  return (globals.length > 0 ? rowsOf(environment, globals) : undescribed()).sort((a, b) =>
    a.name.localeCompare(b.name),
  );
}

export function registerRows(environment: Environment): Row[] {
  const { debugInfo } = environment.target;
  return SHOWN_ORDER.map((register) => ({
    name: register.toUpperCase(),
    path: `$${register}`,
    value: environment.cpuRegister(register),
    note() {
      const value = environment.frame.register(REGISTER_NAMES.indexOf(register)) ?? 0;
      return register === 'ps'
        ? summariseStatus(value)
        : register === 'pc' || register === 'rp'
          ? (debugInfo.nameOf(value) ?? '')
          : '';
    },
  }));
}

/** Such as `ILM=31 I Z`. */
function summariseStatus(status: number): string {
  return STATUS_FIELDS.flatMap(({ name, shift, width }) => {
    const value = (status >>> shift) % 2 ** width;
    return width > 1 ? [`${name}=${value}`] : value ? [name] : [];
  }).join(' ');
}

/** They are here for the sake of "Break on Value Change" and "Add to Watch", which only this view offers. */
export function peripheralRows(environment: Environment): Row[] {
  return environment.target.chip.peripherals
    .filter(({ allRegisters }) => allRegisters.length > 0)
    .map(({ name, block, allRegisters }) => ({
      name,
      note: () => block.title,
      children: () =>
        allRegisters.map((register) => ({
          name: register.name,
          path: register.name,
          value: environment.peripheral(register),
        })),
    }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

export const memoryRows = ({ target }: Environment): Row[] =>
  target.chip.memory.regions.map(({ name, start, size }) => ({
    name,
    address: start,
    note: () => `${formatAddress(start)} to ${formatAddress(start + size - 1)}`,
  }));
