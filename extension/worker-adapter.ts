import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { describeCrash } from '../messages/workers';
import { WorkerThread } from './worker-thread';

const CRASHED = 'The MB91460 emulator has crashed. The Debug Console has the details.';

/** The debug adapter and its emulator, in a thread of their own. If that dies, the session ends in good order. */
export class WorkerAdapter implements vscode.DebugAdapter {
  private readonly messages = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly onDidSendMessage = this.messages.event;
  private readonly thread: WorkerThread<DebugProtocol.ProtocolMessage>;
  private readonly unanswered = new Map<number, DebugProtocol.Request>();
  private hasCrashed = false;

  constructor(path: string) {
    this.thread = new WorkerThread(path, { role: 'adapter' }, (message) => {
      if (message.type === 'response') this.unanswered.delete((message as DebugProtocol.Response).request_seq);
      this.messages.fire(message);
    });
    void this.thread.ended.then((cause) => cause !== undefined && this.reportCrash(cause));
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const request = message as DebugProtocol.Request;
    if (this.hasCrashed) return this.refuse(request);
    this.unanswered.set(request.seq, request);
    this.thread.post(request);
  }

  dispose(): void {
    this.thread.end();
    this.messages.dispose();
  }

  private reportCrash(cause: string): void {
    this.hasCrashed = true;
    const body = { category: 'stderr', output: `${describeCrash(cause)}\n` };
    this.messages.fire({ seq: 0, type: 'event', event: 'output', body });
    for (const request of this.unanswered.values()) this.refuse(request);
    this.messages.fire({ seq: 0, type: 'event', event: 'terminated' });
    void vscode.window.showErrorMessage(CRASHED);
  }

  private refuse({ seq, command }: DebugProtocol.Request): void {
    const success = command === 'disconnect' || command === 'terminate';
    this.messages.fire({ seq: 0, type: 'response', request_seq: seq, command, success, message: CRASHED });
  }
}
