import { Worker } from 'node:worker_threads';
import type { WorkerRole } from '../messages/workers';

/** Whatever emulates or parses does so in one of these, so that the editor never waits for it. */
export class WorkerThread<Message> {
  /** Settles once the thread is gone: with the cause if it has crashed. */
  readonly ended: Promise<string | undefined>;
  private readonly worker: Worker;
  private isEnding = false;

  constructor(path: string, role: WorkerRole, onMessage: (message: Message) => void) {
    const worker = (this.worker = new Worker(path, { workerData: role }));
    let cause: string | undefined;
    worker.on('message', onMessage).on('error', (error) => (cause = error.stack ?? String(error)));
    this.ended = new Promise((settle) =>
      worker.on('exit', (code) => {
        // An adapter has no end of its own.
        const isExpected = this.isEnding || (code === 0 && role.role !== 'adapter');
        settle(isExpected ? undefined : (cause ?? `Its thread has ended with code ${code}.`));
      }),
    );
  }

  post(message: unknown): void {
    this.worker.postMessage(message);
  }

  end(): void {
    this.isEnding = true;
    void this.worker.terminate();
  }
}
