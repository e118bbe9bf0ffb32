import { Event, Response } from '@vscode/debugadapter';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../emulator/core/errors';
import { Client } from './client';
import { analyserRequests } from './requests/analyser';
import { checkArguments } from './requests/arguments';
import { boardRequests } from './requests/board';
import { breakpointRequests } from './requests/breakpoints';
import { canRequests } from './requests/can';
import { executionRequests } from './requests/execution';
import type { Handler } from './requests/handler';
import { insightRequests } from './requests/insight';
import { lifecycleRequests } from './requests/lifecycle';
import { memoryRequests } from './requests/memory';
import { stackRequests } from './requests/stack';
import { variableRequests } from './requests/variables';
import { Session } from './session';

const HANDLERS = new Map<string, Handler<never>>(
  Object.entries({
    ...lifecycleRequests,
    ...executionRequests,
    ...breakpointRequests,
    ...stackRequests,
    ...variableRequests,
    ...memoryRequests,
    ...boardRequests,
    ...insightRequests,
    ...canRequests,
    ...analyserRequests,
  }),
);

/** A failure of these is something that the user has to be shown, not only the client. */
const SHOWN_ON_FAILURE = new Set(['launch', 'restart', 'stepOut', 'stepBack', 'reverseContinue']);

/** Passes each request of the Debug Adapter Protocol to its handler, and answers with the result or the error. */
export class Adapter extends ProtocolServer {
  private readonly session: Session;

  constructor({ isOurExtension = false } = {}) {
    super();
    this.session = new Session(new Client((event, body) => this.sendEvent(new Event(event, body)), isOurExtension));
    this.on('close', () => this.session.end());
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { session } = this;
    const response: DebugProtocol.Response = new Response(request);
    try {
      const handler = HANDLERS.get(request.command);
      if (!handler) throw new InputError(`The request "${request.command}" is not supported.`);
      response.body = handler(session, checkArguments(request.command, request.arguments) as never);
    } catch (error) {
      session.afterResponse.length = 0;
      const text = error instanceof InputError ? error.message : `"${request.command}" failed: ${String(error)}`;
      response.success = false;
      response.message = text;
      // Braces in a format would be read as placeholders, so a text that has any goes in as a variable.
      const format = text.includes('{') ? { format: '{_text}', variables: { _text: text } } : { format: text };
      response.body = { error: { id: 1, ...format, showUser: SHOWN_ON_FAILURE.has(request.command) } };
    }
    this.sendResponse(response);
    for (const action of session.afterResponse.splice(0)) action();
    if (request.command === 'disconnect') this.emit('disconnected');
  }
}
