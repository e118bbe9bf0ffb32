import { formatBrightness } from '../../messages/units';
import { html, setAttribute, setText } from '../dom';
import type { Placed, Widget } from './widget';

export function lamp({ index, label, pin, colour }: Placed<'led'>): Widget {
  const state = html('span', { class: 'state' });
  const element = html(
    'div',
    { class: 'lamp', 'data-colour': colour, title: pin, role: 'img' },
    html('span', { class: 'bulb' }),
    html('span', {}, label),
    state,
  );
  return {
    element,
    update({ parts }) {
      const brightness = parts[index].value;
      const text = formatBrightness(brightness);
      element.classList.toggle('on', brightness > 0);
      element.style.setProperty('--brightness', `${40 + 60 * brightness}%`);
      setText(state, text);
      setAttribute(element, 'aria-label', `${label}: ${text}`);
    },
  };
}
