import { drawDial, poseOf } from '../../drawings/dial';
import { html, setAttribute, setText } from '../dom';
import { draw } from './draw';
import type { Placed, Widget } from './widget';

function coilMeter(coil: number): { element: Element; show: (duty: number | null) => void } {
  const bar = html('span', { class: 'bar' });
  const text = html('span', { class: 'duty' });
  return {
    element: html(
      'div',
      { class: 'coil', title: `The mean voltage across coil ${coil}` },
      html('span', { class: 'name' }, `Coil ${coil}`),
      html('span', { class: 'track' }, bar),
      text,
    ),
    show(duty) {
      const percent = Math.round(100 * (duty ?? 0));
      bar.style.transform = `scaleX(${percent / 100})`;
      setText(text, duty === null ? 'off' : `${percent > 0 ? '+' : percent < 0 ? '−' : ''}${Math.abs(percent)}%`);
    },
  };
}

export function gauge(part: Placed<'gauge'>): Widget {
  const { index, label, scale } = part;
  const dial = draw(drawDial(part)).element;
  dial.setAttribute('aria-label', label);
  const [needle, travelled] = ['.needle', '.travelled'].map((selector) => dial.querySelector(selector));
  const reading = dial.querySelector('.reading') ?? html('span', { class: 'reading' });
  const coils = [1, 2].map(coilMeter);
  const caption = html('figcaption', {}, label, ...(scale ? [] : [reading]));
  const element = html(
    'figure',
    { class: 'gauge' },
    dial,
    html('div', { class: 'legend' }, caption, ...coils.map((coil) => coil.element)),
  );

  return {
    element,
    update({ parts }) {
      const { value, duties = [] } = parts[index];
      const pose = poseOf(part, value);
      if (needle) setAttribute(needle, 'transform', pose.needle);
      if (travelled) setAttribute(travelled, 'd', pose.travelled);
      setAttribute(dial, 'aria-valuenow', pose.reading);
      setText(reading, scale ? pose.reading : `${pose.reading}°`);
      coils.forEach((coil, which) => coil.show(duties[which]));
      element.classList.toggle(
        'idle',
        duties.every((duty) => duty === null),
      );
    },
  };
}
