import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as z from 'zod/mini';
import { InputError } from '../../emulator/core/errors';
import { formatAddress } from '../../emulator/core/format';
import type { Target } from '../../inspector/target';
import { spanOf } from '../../inspector/values/value';
import { whole } from '../../launch/documents/schema-terms';
import { parseNumber } from '../../messages/numbers';
import { parseReference, referenceTo, type Client } from '../client';
import { EXCEPTION_FILTERS, type BreakpointRequest, type DataRequest, type ExceptionFilter } from '../debugger/binding';
import { addressOfGlobal, type Breakpoint } from '../debugger/breakpoints';
import type { Conditions } from '../debugger/conditions';
import type { Session } from '../session';
import type { Handlers } from './handler';
import { contextOf } from './variables';

type Reply = Dap.SetBreakpointsResponse['body'];
type Watched = Omit<DataRequest, 'kind' | 'access'>;

const LARGEST_WATCHED = 1 << 24;

const watchedSchema = z.object({
  mcu: whole(0, 99),
  name: z.string(),
  address: whole(0, 2 ** 32 - 1),
  size: whole(1, LARGEST_WATCHED),
  isGlobal: z.boolean(),
});

const conditionsOf = ({ condition, hitCondition, logMessage }: Conditions): Conditions => ({
  condition,
  hitCondition,
  logMessage,
});

export const breakpointRequests = {
  setBreakpoints(session, { source, breakpoints, lines = [] }: Dap.SetBreakpointsArguments): Reply {
    const { client } = session;
    const path = client.pathFrom(source);
    const wanted: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
    return replace(
      session,
      `source ${path}`,
      wanted.map((each) => ({ kind: 'source', path, line: client.lineFrom(each.line), ...conditionsOf(each) })),
    );
  },

  setFunctionBreakpoints: (session, { breakpoints }: Dap.SetFunctionBreakpointsArguments): Reply =>
    replace(
      session,
      'functions',
      breakpoints.map((each) => ({ kind: 'function', name: each.name, ...conditionsOf(each) })),
    ),

  setInstructionBreakpoints(session, { breakpoints }: Dap.SetInstructionBreakpointsArguments): Reply {
    const toRequest = (each: Dap.InstructionBreakpoint): BreakpointRequest => ({
      kind: 'instruction',
      ...(parseReference(each.instructionReference, each.offset) ?? { mcu: 0, address: NaN }),
      ...conditionsOf(each),
    });
    return replace(session, 'instructions', breakpoints.map(toRequest));
  },

  dataBreakpointInfo(session, args: Dap.DataBreakpointInfoArguments): Dap.DataBreakpointInfoResponse['body'] {
    try {
      const watched = findWatched(session, args);
      const accessTypes: Dap.DataBreakpointAccessType[] = ['write', 'read', 'readWrite'];
      return { dataId: JSON.stringify(watched), description: watched.name, accessTypes, canPersist: watched.isGlobal };
    } catch (error) {
      if (error instanceof InputError) return { dataId: null, description: error.message };
      throw error;
    }
  },

  setDataBreakpoints(session, { breakpoints }: Dap.SetDataBreakpointsArguments): Reply {
    const toRequest = ({ dataId, accessType = 'write', ...rest }: Dap.DataBreakpoint): BreakpointRequest => ({
      ...readDataId(dataId),
      kind: 'data',
      access: accessType,
      ...conditionsOf(rest),
    });
    return replace(session, 'data', breakpoints.map(toRequest));
  },

  setExceptionBreakpoints(session, { filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments): Reply {
    const wanted = [...filters.map((filterId) => ({ filterId, condition: undefined })), ...filterOptions];
    const toRequest = ({ filterId, condition }: Dap.ExceptionFilterOptions): BreakpointRequest => {
      if (!Object.hasOwn(EXCEPTION_FILTERS, filterId))
        throw new InputError(`There is no exception filter "${filterId}".`);
      return { kind: 'exception', filter: filterId as ExceptionFilter, sources: condition };
    };
    return replace(session, 'exceptions', wanted.map(toRequest));
  },
} satisfies Handlers;

/** A row of the Variables view, an expression, or an address. A bit field is watched with the bytes that it lies in. */
function findWatched(
  session: Session,
  { variablesReference, name, frameId, bytes, asAddress }: Dap.DataBreakpointInfoArguments,
): Watched {
  const checked = (size: number): number => {
    if (!(size >= 1 && size <= LARGEST_WATCHED))
      throw new InputError(`A data breakpoint covers 1 byte to 16 MB, not ${size} bytes.`);
    return size;
  };
  const number = asAddress ? parseNumber(name) : undefined;
  if (number !== undefined)
    return { mcu: 0, name: formatAddress(number), address: number >>> 0, size: checked(bytes ?? 1), isGlobal: false };

  const fromRow = variablesReference ? session.variables.find(variablesReference, name) : undefined;
  const { mcu, evaluator } = fromRow?.context ?? contextOf(session, frameId);
  const [value, path] = fromRow ? [fromRow.row.value, fromRow.row.path ?? name] : [evaluator.evaluate(name), name];
  if (value?.storage.address === undefined) throw new InputError(`${path} is not in memory, so it cannot be watched.`);
  const { offset, size } = spanOf(value);
  const address = (value.storage.address + offset) >>> 0;
  // What is reached through a pointer would be somewhere else at the start of the next run.
  const isGlobal =
    /^[\w.]+(\[\d+\][\w.]*)*$/.test(path) && globalAddress(evaluator.environment.target, path) === address;
  return { mcu, name: path, address, size: checked(bytes ?? size), isGlobal };
}

/** A client keeps these from one session to the next. */
function readDataId(dataId: string): Watched {
  try {
    return watchedSchema.parse(JSON.parse(dataId));
  } catch {
    throw new InputError('This data breakpoint was not made by this debugger. Remove it, and set it again.');
  }
}

function globalAddress(target: Target, path: string): number | undefined {
  try {
    return addressOfGlobal(target, path);
  } catch {
    return undefined;
  }
}

function replace(session: Session, group: string, requests: BreakpointRequest[]): Reply {
  const breakpoints = session.breakpoints.replace(group, requests);
  session.breakpointsChanged();
  return { breakpoints: breakpoints.map((breakpoint) => describeBreakpoint(session.client, breakpoint)) };
}

export function describeBreakpoint(client: Client, { id, request, sites, line, message }: Breakpoint): Dap.Breakpoint {
  const shownLine = line ?? (request.kind === 'source' ? request.line : undefined);
  return {
    id,
    verified: sites.length > 0,
    message,
    line: shownLine === undefined ? undefined : client.lineFor(shownLine),
    source: request.kind === 'source' ? client.sourceFor(request.path) : undefined,
    instructionReference:
      sites.length > 0 && request.kind !== 'data' && request.kind !== 'exception'
        ? referenceTo(sites[0].mcu, sites[0].address)
        : undefined,
  };
}
