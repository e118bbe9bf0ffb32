import { range } from '../../drawings/shape';
import type { BoardLayout, PinView } from '../../messages/board';
import { html, setAttribute, setText } from '../dom';
import { checkbox } from '../toolkit';
import type { Send, Widget } from './widget';

const DIRECTIONS = { in: 'input', out: 'output', analog: 'analogue input' };
const ARROWS = { in: '←', out: '→', analog: '∿' };
const KEY_STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -8, ArrowDown: 8 };

const isInUse = ({ direction, signal, level, detail }: PinView): boolean =>
  direction !== 'in' || signal !== undefined || level !== null || detail !== undefined;

/** A click first turns the level over, and a later one lets the pin go. */
const nextDrive = ({ held, level }: PinView): boolean | null =>
  held === undefined ? level !== 1 : held === true ? false : null;

function pinCell(name: string, send: Send): { element: HTMLButtonElement; show: (view: PinView) => void } {
  const [role, level] = [html('span', { class: 'role' }), html('span', { class: 'level' })];
  const element = html('button', { class: 'pin', tabindex: -1, 'data-pin': name }, role, level);
  return {
    element,
    show(view) {
      const { direction, signal, detail, held } = view;
      const levelText = detail ?? (view.level === null ? 'Z' : String(view.level));
      setText(role, `${ARROWS[direction]} ${signal ?? (direction === 'out' ? 'out' : 'in')}`);
      setText(level, held === undefined ? levelText : `[${levelText}]`);
      const words = [
        DIRECTIONS[direction],
        signal,
        detail ?? ['low', 'high', 'floating'][view.level ?? 2],
        held === undefined ? undefined : 'held by you',
      ];
      element.title = `${name}: ${words.filter(Boolean).join(', ')}`;
      setAttribute(element, 'aria-label', element.title);
      // A pin that was held as an input can still be let go after it has become an output.
      const isClickable = direction !== 'out' || held !== undefined;
      setAttribute(element, 'aria-disabled', String(!isClickable));
      element.onclick = isClickable ? (): void => send({ kind: 'pin', pin: name, drive: nextDrive(view) }) : null;
      element.classList.toggle('used', isInUse(view));
      element.classList.toggle('high', view.level === 1 && detail === undefined);
      element.classList.toggle('held', held !== undefined);
    },
  };
}

/** The grid is one stop for Tab, and the arrow keys move within it. */
function allowArrowKeys(grid: HTMLElement): void {
  const visible = (): HTMLElement[] =>
    [...grid.querySelectorAll<HTMLElement>('.pin')].filter((pin) => pin.offsetParent);
  grid.tabIndex = 0;
  grid.addEventListener('focus', () => visible().at(0)?.focus());
  grid.addEventListener('focusin', () => (grid.tabIndex = -1));
  grid.addEventListener('focusout', () => (grid.tabIndex = 0));
  grid.addEventListener('keydown', (event) => {
    const step = KEY_STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const cells = visible();
    const next = cells.indexOf(event.target as HTMLElement) + step;
    if (next >= 0) cells.at(next)?.focus();
  });
}

export function pins(ports: BoardLayout['ports'], send: Send): Widget {
  const cells = new Map(ports.flatMap((port) => port.pins).map((name) => [name, pinCell(name, send)]));
  const row = (name: string, items: Element[]): Element =>
    html('div', { class: 'port' }, html('span', { class: 'heading' }, name), ...items);
  const grid = html(
    'div',
    { class: 'pin-grid', role: 'group', 'aria-label': 'Port pins' },
    row(
      '',
      range(8).map((column) => html('span', { class: 'heading bit' }, String(7 - column))),
    ),
    ...ports.map((port) => row(port.name, port.pins.flatMap((name) => cells.get(name)?.element ?? []).reverse())),
  );
  allowArrowKeys(grid);
  const filter = checkbox('Only ports in use', (checked) => grid.classList.toggle('only-used', checked));
  return {
    element: html(
      'div',
      {},
      html(
        'div',
        { class: 'pin-tools' },
        html('span', {}, 'Click an input to hold it high or low. Z is floating.'),
        filter,
      ),
      grid,
    ),
    update(view) {
      for (const [name, pin] of Object.entries(view.pins)) cells.get(name)?.show(pin);
    },
  };
}
