import type { BoardInput } from '../../emulator/board/inputs';
import { InputError } from '../../emulator/core/errors';
import { BASIC_TYPES, nameOfType, plain, pointerTo, sizeOf, type CType } from '../../firmware/c-types';
import { nearest, suggest } from '../../messages/suggestions';
import { applyBinary, applyUnary, isTrue, targetOf } from './arithmetic';
import type { Environment } from './environment';
import { parse, type Expression } from './parser';
import { inMemory } from './storage';
import {
  addressOf,
  assignment,
  elementOf,
  fromScalar,
  fromTruth,
  namedMembersOf,
  toScalar,
  Unavailable,
  valueIn,
  type Value,
} from './value';

/** Without `change`, an expression may only look. */
export class Evaluator {
  constructor(
    readonly environment: Environment,
    private readonly change?: (inputs: BoardInput[]) => void,
  ) {}

  parse(text: string): Expression {
    return parse(text, (name) => this.environment.findType(name));
  }

  evaluate(expression: Expression | string): Value {
    if (typeof expression === 'string') return this.evaluate(this.parse(expression));
    switch (expression.kind) {
      case 'literal':
        return expression.value;
      case 'name':
        return this.lookUp(expression.name);
      case 'member':
        return this.member(this.evaluate(expression.of), expression.name);
      case 'unary':
        return this.unary(expression.operator, this.evaluate(expression.of));
      case 'cast':
        return cast(this.evaluate(expression.of), expression.type);
      case 'sizeOfType':
        return sizeAsValue(expression.type);
      case 'binary':
        return this.binary(expression.operator, this.evaluate(expression.left), () => this.evaluate(expression.right));
      case 'choice':
        return this.evaluate(isTrue(this.evaluate(expression.condition)) ? expression.yes : expression.no);
      case 'assignment': {
        const { operator, givesOld } = expression;
        const [target, right] = [this.evaluate(expression.left), this.evaluate(expression.right)];
        const old = givesOld && cast(target, target.type);
        this.assign(target, operator === '' ? right : applyBinary(operator, target, right));
        return old ?? target;
      }
    }
  }

  /** Refuses an expression that could never be evaluated here, without reading any value. */
  check(expression: Expression): void {
    if (expression.kind === 'name') this.lookUp(expression.name);
    if (expression.kind === 'assignment') this.requireChange();
    if ('of' in expression) this.check(expression.of);
    if ('left' in expression) [expression.left, expression.right].forEach((side) => this.check(side));
    if (expression.kind === 'choice')
      [expression.condition, expression.yes, expression.no].forEach((part) => this.check(part));
  }

  assign(target: Value, source: Value): void {
    this.requireChange()(assignment(target, source));
  }

  /** A plain number is taken for the address of a word. */
  dereference(pointer: Value): Value {
    const type = plain(pointer.type);
    if (type.kind === 'array') return elementOf(pointer, type.element, 0);
    const target = targetOf(pointer) ?? { ...BASIC_TYPES['unsigned int'], style: 'hex' };
    if (type.kind === 'float' || plain(target).kind === 'void')
      throw new InputError(`A ${nameOfType(pointer.type)} points at nothing that can be shown. Cast it first.`);
    return valueIn(inMemory(this.environment.target.chip, Number(toScalar(pointer)) >>> 0), target);
  }

  /** `.` and `->` do the same. */
  membersBehind(value: Value): [name: string, value: Value][] {
    return namedMembersOf(targetOf(value) ? this.dereference(value) : value);
  }

  private requireChange(): (inputs: BoardInput[]) => void {
    if (!this.change) throw new InputError('An assignment is not allowed here. To compare, write ==.');
    return this.change;
  }

  private lookUp(name: string): Value {
    const value = this.environment.lookUp(name);
    if (value) return value;
    const likely = nearest(
      name,
      this.environment.names.filter((other) => Math.abs(other.length - name.length) <= 2),
    );
    throw new InputError(`There is no "${name}" here.${likely === undefined ? '' : ` Did you mean "${likely}"?`}`);
  }

  private member(value: Value, name: string): Value {
    const members = this.membersBehind(value);
    const found =
      members.find(([other]) => other === name) ??
      members.find(([other]) => other.toUpperCase() === name.toUpperCase());
    if (found) return found[1];
    const advice =
      members.length > 0
        ? ` ${suggest(
            name,
            members.map(([other]) => other),
          )}`
        : '';
    throw new InputError(`This ${nameOfType(value.type)} has no member "${name}".${advice}`);
  }

  private unary(operator: string, value: Value): Value {
    if (operator === '*') return this.dereference(value);
    if (operator === 'sizeof') return sizeAsValue(value.type);
    return operator === '&'
      ? fromScalar(pointerTo(value.type), BigInt(requireAddress(value)))
      : applyUnary(operator, value);
  }

  private binary(operator: string, left: Value, right: () => Value): Value {
    if (operator === '&&') return fromTruth(isTrue(left) && isTrue(right()));
    if (operator === '||') return fromTruth(isTrue(left) || isTrue(right()));
    if (operator === '@') {
      requireAddress(left);
      return {
        ...left,
        type: { kind: 'array', element: left.type, count: Math.max(0, Math.floor(Number(toScalar(right())))) },
      };
    }
    if (operator !== '[]') return applyBinary(operator, left, right());
    const type = plain(left.type);
    if (!targetOf(left)) throw new InputError(`A ${nameOfType(left.type)} is neither an array nor a pointer.`);
    return type.kind === 'array'
      ? elementOf(left, type.element, Math.trunc(Number(toScalar(right()))))
      : this.dereference(applyBinary('+', left, right()));
  }
}

const sizeAsValue = (type: CType): Value => fromScalar(BASIC_TYPES['unsigned int'], sizeOf(type));

/** A cast to a struct or an array looks at the same bytes anew. */
function cast(value: Value, type: CType): Value {
  const { kind } = plain(type);
  return kind === 'record' || kind === 'array'
    ? { ...value, type, bitWidth: undefined }
    : fromScalar(type, toScalar(value));
}

function requireAddress(value: Value): number {
  const address = addressOf(value);
  if (address === undefined)
    throw new Unavailable(value.bitWidth === undefined ? 'not in memory' : 'a bit field has no address');
  return address;
}
