// A worker thread: the debug adapter or the scenarios for the extension, or one of those that play scenarios.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Adapter } from '../debug-adapter/adapter';
import type { SuiteEvent, WorkerRole } from '../messages/workers';
import { listScenarios } from '../scenarios/scenario-file';
import { runSuite, servePlayer, type PlayerRole } from '../scenarios/suite';

/** Protocol messages travel as they are. */
function serveAdapter(port: MessagePort): void {
  const adapter = new Adapter({ isOurExtension: true });
  adapter.onDidSendMessage((message) => port.postMessage(message));
  port.on('message', (message: Parameters<Adapter['handleMessage']>[0]) => adapter.handleMessage(message));
}

async function serveSuite(
  port: MessagePort,
  { scenarios, coverage, resultsFolder, cwd }: WorkerRole & { role: 'suite' },
): Promise<void> {
  const tell = (event: SuiteEvent): void => port.postMessage(event);
  const insight = await runSuite(scenarios, {
    workerPath: __filename,
    resultsFolder,
    cwd,
    insight: { coverage },
    onStart: (id) => tell({ kind: 'started', id }),
    onResult: (result) => tell({ kind: 'result', result }),
  });
  tell({ kind: 'coverage', files: insight.coverage });
}

if (parentPort) {
  const job = workerData as WorkerRole | PlayerRole;
  if (job.role === 'adapter') serveAdapter(parentPort);
  else if (job.role === 'list') parentPort.postMessage(job.files.map(listScenarios));
  else if (job.role === 'suite') void serveSuite(parentPort, job);
  else servePlayer(parentPort, job);
}
