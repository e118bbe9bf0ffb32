import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../emulator/core/errors';
import { threadOf } from '../../messages/protocol';
import { EXCEPTION_FILTERS } from '../debugger/binding';
import { readLaunchArguments } from '../launch-arguments';
import type { Handlers } from './handler';

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsSteppingGranularity: true,
  supportsDisassembleRequest: true,
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsEvaluateForHovers: true,
  supportsValueFormattingOptions: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.', '>'],
  supportsStepBack: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsExceptionFilterOptions: true,
  exceptionBreakpointFilters: Object.entries(EXCEPTION_FILTERS).map(([filter, label]) => ({
    filter,
    label,
    ...(filter === 'interrupt' && {
      supportsCondition: true,
      conditionDescription: 'Which, by name or vector: CAN 0, Reload timer, 16',
    }),
  })),
};

export const lifecycleRequests = {
  initialize(session, args: Dap.InitializeRequestArguments): Dap.Capabilities {
    session.client.abilities = args;
    session.awaitLaunch();
    return CAPABILITIES;
  },

  launch(session, args: Record<string, unknown>): void {
    session.launch(readLaunchArguments(args));
  },

  attach(): void {
    throw new InputError(
      'There is nothing to attach to: the emulator is part of the debugger. Use "request": "launch".',
    );
  },

  configurationDone(session): void {
    session.finishConfiguration();
  },

  restart(session, args: { arguments?: Record<string, unknown> }): void {
    session.launch(readLaunchArguments(args.arguments ?? session.options.configuration));
    session.afterResponse.unshift(() =>
      session.client.send('continued', { threadId: threadOf(0), allThreadsContinued: true }),
    );
  },

  terminate(session): void {
    session.end();
    session.afterResponse.push(() => session.client.send('terminated', undefined));
  },

  disconnect(session): void {
    session.end();
  },
} satisfies Handlers;
