import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../emulator/core/errors';
import { formatAddress } from '../../emulator/core/format';
import type { SourceFrame } from '../../inspector/frames';
import { threadOf } from '../../messages/protocol';
import { referenceTo, type Client } from '../client';
import type { Core } from '../debugger/core';
import type { Session } from '../session';
import type { Handlers } from './handler';

/** More than any call stack has. */
const FRAMES_PER_THREAD = 10_000;

/** Without an id, or with one that is out of date, it is the innermost frame. */
export function findFrame(session: Session, frameId = 0): { core: Core; frame: SourceFrame; innermost: SourceFrame } {
  const threadId = Math.floor(frameId / FRAMES_PER_THREAD) + 1;
  const core = session.thread(threadId);
  const frames = session.framesOfTask(threadId) ?? core.frames;
  return { core, frame: frames[(frameId % FRAMES_PER_THREAD) - 1] ?? frames[0], innermost: frames[0] };
}

export const stackRequests = {
  threads(session): Dap.ThreadsResponse['body'] {
    const { mcuNames } = session;
    const threads = mcuNames.flatMap((mcuName, mcu) =>
      session.core(mcu).threads.map(({ number, task }) => {
        const names = [
          mcuNames.length > 1 && mcuName,
          task && `${task.name} (${task.state}, priority ${task.priority})`,
        ];
        return { id: threadOf(mcu, number), name: names.filter(Boolean).join(': ') || 'CPU' };
      }),
    );
    return { threads: threads.length > 0 ? threads : [{ id: threadOf(0), name: 'CPU' }] };
  },

  stackTrace(
    session,
    { threadId, startFrame = 0, levels = 0 }: Dap.StackTraceArguments,
  ): Dap.StackTraceResponse['body'] {
    const core = session.thread(threadId);
    const ofTask = session.framesOfTask(threadId);
    const frames = ofTask ?? core.frames;
    const idOfFirst = ((ofTask ? threadId : threadOf(core.mcu)) - 1) * FRAMES_PER_THREAD + 1;
    const wanted = frames.slice(startFrame, levels > 0 ? startFrame + levels : undefined);
    return {
      totalFrames: frames.length,
      stackFrames: wanted.map((frame, index) => ({
        id: idOfFirst + startFrame + index,
        ...describeFrame(session.client, core, frame, frame.machine === frames[0].machine),
      })),
    };
  },

  source(_, { source }: Dap.SourceArguments): void {
    throw new InputError(
      `${source?.name ?? 'The source'} was not found. Add its folder to "sourceMap" in the launch configuration.`,
    );
  },
} satisfies Handlers;

function describeFrame(
  client: Client,
  { mcu, target }: Core,
  frame: SourceFrame,
  isInnermost: boolean,
): Omit<Dap.StackFrame, 'id'> {
  const { pc, kind } = frame.machine;
  const source = target.localLine(frame.line);
  const note = frame.isInlined ? ' (inlined)' : kind === 'interrupted' && !isInnermost ? ' (interrupted)' : '';
  return {
    name: (frame.name ?? formatAddress(pc)) + note,
    instructionPointerReference: referenceTo(mcu, pc),
    line: source ? client.lineFor(source.line) : 0,
    column: source ? client.firstColumn : 0,
    source:
      source &&
      (source.path === undefined
        ? { name: source.buildPath, presentationHint: 'deemphasize' }
        : client.sourceFor(source.path)),
  };
}
