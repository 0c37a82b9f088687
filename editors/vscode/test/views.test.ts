import assert from 'node:assert/strict';
import { test } from 'node:test';
import { daysOf } from '../views/charts/days';
import { flowLayers } from '../views/charts/flows';
import { type Series, bucketsFor, clampSpan, durationCurve, reduce, zoomSpan } from '../views/charts/series';
import { stackTraces } from '../views/charts/traces';
import type { Balance, Scenario } from '../views/data';
import { csvOf } from '../views/export/table';
import { formatChange, formatNumber } from '../views/format';
import { shortNames } from '../views/names';
import { arrange, numericParameters } from '../views/sweep/axis';
import { colour } from '../views/theme';

function seriesOf(values: number[]): Series {
  const mean = Float32Array.from(values);
  return { length: values.length, stride: 1, mean, min: mean, max: mean };
}

test('thinning keeps the total and a one-step peak and trough', () => {
  const values = Array.from({ length: 43_800 }, (_, step) => (step === 31_337 ? 900 : step === 77 ? -50 : step % 24));
  const series = seriesOf(values);
  const buckets = bucketsFor({ from: 0, to: values.length }, [series], 400);
  const { mean, min, max } = reduce(series, buckets);
  assert.ok(buckets.edges.length <= 402);
  assert.equal(Math.max(...max.map(Number)), 900);
  assert.equal(Math.min(...min.map(Number)), -50);
  const total = mean.slice(0, -1).reduce<number>((sum, value) => sum + Number(value) * buckets.stride, 0);
  assert.ok(Math.abs(total - values.reduce((a, b) => a + b)) < 1e-3);
});

test('a short span shows single steps, and a shorter series ends where it ends', () => {
  const series = seriesOf([5, 6, 7]);
  const buckets = bucketsFor({ from: 1, to: 6 }, [series], 400);
  assert.deepEqual(buckets.edges, [1, 2, 3, 4, 5, 6]);
  assert.deepEqual(reduce(series, buckets).mean, [6, 7, 7, null, null, null]);
});

test('a series that arrived thinned is never drawn finer than it is', () => {
  const thinned = {
    length: 5,
    stride: 3,
    mean: Float32Array.of(1, 6),
    min: Float32Array.of(0, 2),
    max: Float32Array.of(3, 9),
  };
  assert.equal(bucketsFor({ from: 0, to: 5 }, [thinned], 400).stride, 3);
  assert.deepEqual(reduce(thinned, { stride: 6, edges: [0, 6] }), { mean: [3, 3], min: [0, 0], max: [9, 9] });
});

test('a duration curve falls from the maximum to the minimum', () => {
  assert.deepEqual(durationCurve(seriesOf([2, 10, -1, 9, 3]), 3), [10, 3, -1]);
});

test('a term that changes sign is stacked on both sides', () => {
  const traces = stackTraces([
    { colour: 'plant', supplies: true, values: [4, 1] },
    { colour: 'trade', supplies: true, values: [-1, 2] },
    { colour: 'load', supplies: false, values: [3, 3] },
  ]);
  assert.deepEqual(
    traces.map(({ colour, values }) => [colour, ...values]),
    [
      ['trade', 4, 3],
      ['plant', 4, 1],
      ['load', -4, -3],
      ['trade', -1, 0],
    ],
  );
});

test('spans stay inside the series, and the narrowest can be widened again', () => {
  assert.deepEqual(clampSpan({ from: 90, to: 120 }, 100), { from: 70, to: 100 });
  assert.deepEqual(clampSpan({ from: -9, to: 500 }, 100), { from: 0, to: 100 });
  assert.deepEqual(zoomSpan({ from: 4, to: 6 }, 1.25), { from: 3, to: 7 });
});

test('numbers and changes read well', () => {
  assert.deepEqual(
    [1234567.8, 0.012345, 3e-9, -0].map((value) => formatNumber(value)),
    ['1,234,568', '0.01235', '3e-9', '0'],
  );
  assert.deepEqual(
    [formatChange(110, 100), formatChange(-3, -2), formatChange(2, 0), formatChange(1 + 1e-9, 1)],
    ['+10%', '−50%', '+2', ''],
  );
});

test('a grid of scenarios becomes one line per value of the other parameter', () => {
  const scenario = (...settings: string[]): Scenario => ({
    name: settings.join(),
    settings,
    status: '',
    objective: 0,
    bound: null,
    gap: null,
    perUnit: null,
    message: '',
    costs: {},
    scalars: {},
  });
  const data = {
    parameters: ['a', 'b'],
    scenarios: [scenario('10', '@x.csv'), scenario('2', '@x.csv'), scenario('2', '')],
  };
  assert.deepEqual(numericParameters(data), [0]);
  const { x, groups } = arrange(data, 0);
  assert.deepEqual(x, [2, 10]);
  assert.deepEqual(
    groups.map(({ name, slots }) => [name, ...slots.map((slot) => slot?.name)]),
    [
      ['b = @x.csv', '2,@x.csv', '10,@x.csv'],
      ['b = as written', '2,', undefined],
    ],
  );
});

test('three dozen series get a colour each', () => {
  const colours = Array.from({ length: 36 }, (_, index) => colour(index));
  assert.equal(new Set(colours.filter((one) => /^#[0-9a-f]{6}$/.test(one))).size, 36);
});

test('long names are shortened, and stay distinct', () => {
  const names = ['NORTH', 'SOUTH'].flatMap((site) =>
    ['in', 'out'].map((end) => `LIQUEFIED_METHANE_STORAGE_${site}_TERMINAL.liquefied_methane_${end}`),
  );
  const short = [...names, 'PV.size'].map(shortNames([...names, 'PV.size'], 36));
  assert.equal(new Set(short).size, 5);
  assert.ok(
    short.every((name) => name.length <= 36),
    short.join(),
  );
  assert.equal(short[4], 'PV.size');
});

test('a table keeps text as text, and negative numbers as numbers', () => {
  assert.equal(csvOf([['=1+1', 'a,"b"', -2, null, NaN]]), `'=1+1,"a,""b""",-2,,\r\n`);
});

test('days begin at midnight, whenever the series does', () => {
  const series = seriesOf(Array.from({ length: 8 }, (_, step) => step));
  const days = daysOf(series, { start: 12 * 3600, stepHours: 6 }) ?? assert.fail();
  assert.deepEqual([days.count, days.at(0, 1), days.at(0, 2), days.at(1, 0), days.at(2, 2)], [3, NaN, 0, 2, NaN]);
  assert.equal(daysOf(series, { stepHours: 24 }), undefined);
});

test('flows lead from layer to layer, through stores and loops, and keep their amounts', () => {
  const place = { file: '', line: 1, column: 1 };
  const balance = (name: string, means: [string, number][]): Balance => ({
    ...{ name, hyperedge: name, place, first: 0, length: 1, timed: true, unit: '', supply: 0, use: 0 },
    terms: means.map(([node, mean]) => ({
      series: 0,
      name: `${node}.${name}`,
      node,
      supplies: mean > 0,
      mean: Math.abs(mean),
      place,
    })),
  });
  const layers = flowLayers([
    balance('power', [
      ['PV', 10],
      ['STORE', 1],
      ['STORE', -2],
      ['CELL', -8],
      ['PUMP', -1.5],
      ['TURBINE', 0.5],
    ]),
    balance('gas', [
      ['CELL', 5],
      ['PUMP', -4],
      ['TURBINE', -1],
    ]),
  ]);
  layers.forEach((layer, index) => {
    for (const { to } of layer.flatMap(({ outward }) => outward)) assert.ok(layers[index + 1]?.includes(to));
  });
  const named = (name: string) => layers.flat().filter((station) => station.name === name);
  assert.deepEqual(
    ['STORE', 'TURBINE', 'PUMP'].map((name) => named(name).length),
    [2, 2, 1],
  );
  assert.deepEqual(
    named('PUMP')[0]
      ?.inward.map(({ value }) => value)
      .sort(),
    [1.5, 4],
  );
});
