import { InputError } from '../../emulator/core/errors';
import type { AccessSize } from '../../emulator/core/memory';
import { isWritable } from '../../emulator/core/register';
import { describePeripherals, registerValues } from '../views/peripheral-view';
import type { CustomHandlers } from './handler';
import { readInput } from './inputs';

export const boardRequests = {
  'mb91460/peripherals': (session, { mcu }) => ({ peripherals: describePeripherals(session.core(mcu).target.chip) }),

  'mb91460/registerValues': (session, { mcu }) => ({ values: registerValues(session.core(mcu).target.chip) }),

  'mb91460/input'(session, input) {
    session.apply([readInput(input)]);
  },

  'mb91460/writeRegister'(session, { mcu, register: name, field: fieldName, value }) {
    const { io, device } = session.core(mcu).target.chip;
    const register = io.find(name);
    const field = register?.fields.find((candidate) => candidate.name === fieldName);
    const fullName = fieldName === undefined ? name : `${name}.${fieldName}`;
    if (!register || (fieldName !== undefined && !field))
      throw new InputError(`The ${device.name} has no ${fullName}.`);
    if (!(field ? isWritable(field) : register.isWritable)) throw new InputError(`${fullName} is read-only.`);
    const limit = 2 ** (field?.width ?? 8 * register.bytes);
    if (!Number.isInteger(value) || value < 0 || value >= limit)
      throw new InputError(`${fullName} holds 0 to ${limit - 1}.`);

    const size = register.bytes as AccessSize;
    session.apply([
      { kind: 'write', mcu, address: register.address, size, value: field ? register.withField(field, value) : value },
    ]);
  },
} satisfies Partial<CustomHandlers>;
