import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../emulator/core/errors';
import { complete } from '../../inspector/values/completion';
import { Environment } from '../../inspector/values/environment';
import { Evaluator } from '../../inspector/values/evaluate';
import { splitRadix, type Radix } from '../../inspector/values/format';
import { Unavailable } from '../../inspector/values/value';
import type { Session } from '../session';
import { globalRows, localRows, memoryRows, peripheralRows, registerRows } from '../views/scopes';
import { pageOf, type Context, type Row } from '../views/variable-view';
import type { Handlers } from './handler';
import { findFrame } from './stack';

const radixOf = (format?: Dap.ValueFormat): Radix | undefined => (format?.hex ? 'x' : undefined);

function changing(session: Session, mcu: number, environment: Environment): Evaluator {
  return new Evaluator(environment, (inputs) => session.apply(inputs.map((input) => ({ ...input, mcu }))));
}

/** Its evaluator only looks. */
export function contextOf(session: Session, frameId?: number, radix?: Radix): Context {
  const { core, frame } = findFrame(session, frameId);
  return { mcu: core.mcu, radix, evaluator: new Evaluator(new Environment(core.target, frame)) };
}

function assign(session: Session, context: Context, row: Row, text: string): Dap.SetVariableResponse['body'] {
  if (!row.value) throw new InputError(`${row.name} cannot be changed here.`);
  // An editor offers the old text for editing, in which a name or a character may follow the value.
  const source = context.evaluator.evaluate(
    text.trim().replace(/^(-?\w+)\s+(<[^<>]*>|'.{1,4}'|\([^()]*\)|ILM=.*|[a-z_][\w+]*)$/i, '$1'),
  );
  changing(session, context.mcu, context.evaluator.environment).assign(row.value, source);
  return session.variables.describe(context, row);
}

export const variableRequests = {
  scopes(session, { frameId }: Dap.ScopesArguments): Dap.ScopesResponse['body'] {
    const context = contextOf(session, frameId);
    const { environment } = context.evaluator;
    const { target, frame } = environment;
    const offer = (
      name: string,
      rows: (of: Environment) => Row[],
      rest: Partial<Dap.Scope> = {},
      from = context,
    ): Dap.Scope => ({
      name,
      expensive: false,
      variablesReference: session.variables.offer(
        from,
        pageOf(() => rows(from.evaluator.environment)),
      ),
      ...rest,
    });
    const { innermost } = findFrame(session, frameId);
    const ofCpu = { ...context, evaluator: new Evaluator(new Environment(target, innermost)) };
    const scopes = [
      frame.scopes.length > 0 && offer('Locals', localRows, { presentationHint: 'locals' }),
      target.debugInfo.symbols.some(({ kind }) => kind === 'variable') &&
        offer('Globals', globalRows, { expensive: true }),
      offer('Registers', registerRows, { presentationHint: 'registers' }, ofCpu),
      target.chip.peripherals.length > 0 && offer('Peripherals', peripheralRows, { expensive: true }),
      offer('Memory', memoryRows),
    ];
    return { scopes: scopes.filter((scope) => scope !== false) };
  },

  variables: (
    { variables },
    { variablesReference, start, count, format }: Dap.VariablesArguments,
  ): Dap.VariablesResponse['body'] => ({
    variables: variables.list(variablesReference, start, count, radixOf(format)),
  }),

  setVariable(session, { variablesReference, name, value }: Dap.SetVariableArguments): Dap.SetVariableResponse['body'] {
    const { context, row } = session.variables.find(variablesReference, name);
    return assign(session, context, row, value);
  },

  setExpression(
    session,
    { expression: text, value, frameId }: Dap.SetExpressionArguments,
  ): Dap.SetExpressionResponse['body'] {
    const { expression, radix } = splitRadix(text);
    const context = contextOf(session, frameId, radix);
    return assign(
      session,
      context,
      { name: expression, path: expression, value: context.evaluator.evaluate(expression) },
      value,
    );
  },

  /** Only the debug console may assign: a watch would do it again at every stop. */
  evaluate(
    session,
    { expression: text, frameId, context: use, format }: Dap.EvaluateArguments,
  ): Dap.EvaluateResponse['body'] {
    const { expression, radix = radixOf(format) } = splitRadix(text);
    const context = contextOf(session, frameId, radix);
    const evaluator =
      use === 'repl' ? changing(session, context.mcu, context.evaluator.environment) : context.evaluator;
    try {
      const path = expression.trim();
      const { value, ...rest } = session.variables.describe(context, {
        name: path,
        path,
        value: evaluator.evaluate(expression),
      });
      return { ...rest, result: value };
    } catch (error) {
      if (error instanceof Unavailable) return { result: `<${error.message}>`, variablesReference: 0 };
      throw error;
    }
  },

  completions(session, { text, column, frameId }: Dap.CompletionsArguments): Dap.CompletionsResponse['body'] {
    const { names, typed, areMembers } = complete(
      contextOf(session, frameId).evaluator,
      text.slice(0, column - session.client.firstColumn),
    );
    return { targets: names.map((label) => ({ label, type: areMembers ? 'field' : 'variable', length: typed })) };
  },
} satisfies Handlers;
