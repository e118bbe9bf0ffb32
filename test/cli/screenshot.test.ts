import { parseXml } from '@rgrove/parse-xml';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { mb91460 } from '../support/command';
import { CLUSTER, CLUSTER_BOARD, inProject, scratch } from '../support/paths';

const within = (element) => [element, ...(element.children ?? []).flatMap(within)];

function shoot(board) {
  const path = scratch()('board.svg');
  expect(mb91460(['run', CLUSTER, '--board', board, '--for', '350ms', '--screenshot', path]).status).toBe(0);
  const { root } = parseXml(readFileSync(path, 'utf8'));
  const ofClass = (name) => within(root).filter(({ attributes }) => attributes?.class === name);
  return {
    root,
    ofClass,
    texts: within(root)
      .filter(({ name }) => name === 'text')
      .map(({ text }) => text),
  };
}

it('draws the example as it is at the end of the run', () => {
  const { ofClass, texts } = shoot(CLUSTER_BOARD);
  // 120 of 240 km/h is straight up, and "120 0.00" has 2 + 5 + 6 + 6 + 1 + 6 + 6 segments.
  expect(Number(/\((.*)\)/.exec(ofClass('needle')[0].attributes.transform)[1])).toBeCloseTo(0, 0);
  expect(ofClass('segment on')).toHaveLength(32);
  expect(texts).toEqual(
    expect.arrayContaining(['Indicatoron', 'Low fueloff', 'Tank3.75 V', 'Ignitionon', '350.0000 ms · 64 MHz']),
  );
});

it('draws artwork, and the cells that no glass shows', () => {
  expect(shoot(inProject('test/samples/format-1-rig.board.json')).ofClass('artwork')).toHaveLength(1);
  expect(shoot(scratch({ a: '{ "version": 1 }' })('a')).ofClass('cell on')).toHaveLength(6 + 6 + 1 + 6 + 6);
});

it('keeps a label as text', () => {
  const label = '</text><script>a&b"</script>';
  const { root, texts } = shoot(
    scratch({ a: JSON.stringify({ version: 1, parts: [{ type: 'led', label, pin: 'P16_7' }] }) })('a'),
  );
  expect([texts.includes(`${label}off`), within(root).some(({ name }) => name === 'script')]).toEqual([true, false]);
});
