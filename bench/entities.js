// How loading grows with a file, what a spawn costs beside building its components, and what removal leaves.
import assert from 'node:assert/strict';
import { Entity, EntityMap, EntityMapExtension, EntitySpawner } from '../dist/entities/index.js';
import { Context } from '../dist/index.js';

class Clock {}
class Position {
  x = 0;
  y = 0;
}
class Health {
  max = 1;
}
class Sprite {
  color = 0;
  label = '';
}
class Motion {
  static inject = [Position, Clock];
  speed = 0;
  constructor(position, clock) {
    this.position = position;
    this.clock = clock;
  }
}
class Weapon {
  static inject = [Clock];
  damage = 0;
  constructor(clock) {
    this.clock = clock;
  }
}

const context = new Context().install(EntityMapExtension);
const { injector } = context;
injector.map(Clock).asSingleton();
injector.map(Position).asSingleton(); // For instantiate(Motion). In an entity, the sibling comes first.
const entityMap = injector.get(EntityMap);
const spawner = injector.get(EntitySpawner).register({ Position, Health, Sprite, Motion, Weapon });

function fileOf(count) {
  const numbers = Array.from({ length: count }, (_, n) => n);
  const rules = numbers.map((n) => `#T${n}~.Health { max: ${n} }\n#T${n}~#body { label: "Unit ${n}" }`);
  const templates = numbers.map(
    (n) =>
      `<template id="T${n}" extends="Unit"><component class="Health"/><component class="Weapon"/></template>`,
  );
  return `<entities>
<stylesheet><![CDATA[.Motion { speed: 2 } .Weapon { damage: 3 } #Unit~#body { color: #2a6f4e }
${rules.join('\n')}]]></stylesheet>
<base id="Unit"><component class="Position"/><component class="Motion"/><component class="Sprite" id="body"/></base>
${templates.join('\n')}
</entities>`;
}

/** The median time of each job in milliseconds. They take turns, so that a busy machine slows all alike. */
function medians(rounds, ...jobs) {
  const times = jobs.map(() => []);
  for (let round = -1; round < rounds; round++) {
    jobs.forEach((job, at) => {
      const start = performance.now();
      job();
      if (round >= 0) times[at].push(performance.now() - start);
    });
  }
  return times.map((each) => each.sort((a, b) => a - b)[rounds >> 1]);
}

/** Each link of the chain has a style, and gives its component a new id. */
function chainOf(count) {
  const numbers = Array.from({ length: count }, (_, n) => n);
  const rules = numbers.map((n) => `#T${n}~.Health { max: ${n} }`);
  const templates = numbers.map(
    (n) =>
      `<template id="T${n}" extends="${n ? `T${n - 1}` : ''}"><component class="Health" id="h${n}"/></template>`,
  );
  return `<entities><stylesheet>${rules.join('\n')}</stylesheet>${templates.join('\n')}</entities>`;
}

function loading(count, repeats, write = fileOf) {
  const file = write(count);
  return () => {
    for (let n = 0; n < repeats; n++) spawner.load(file);
    const last = spawner.spawn(`T${count - 1}`);
    assert.equal(last.get(Health).max, count - 1);
    entityMap.removeEntity(last);
  };
}

// Ten small loads against one large, so that both pay for their garbage.
const [tenSmall, large] = medians(5, loading(1_000, 10), loading(10_000, 1));
const [tenShort, long] = medians(5, loading(1_000, 10, chainOf), loading(10_000, 1, chainOf));

spawner.load(fileOf(10));
const BATCH = 1_000;
const kept = new Array(BATCH);
const spawning = (overrides) => () => {
  for (let n = 0; n < BATCH; n++) kept[n] = spawner.spawn('T7', overrides);
};
const removing = () => {
  assert.ok(kept[BATCH - 1] instanceof Entity);
  assert.equal(kept[0].get(Motion).position, kept[0].get(Position));
  assert.equal(kept[0].get(Sprite).label, 'Unit 7');
  for (const entity of kept) entityMap.removeEntity(entity);
};
const instantiating = () => {
  for (let n = 0; n < BATCH; n++) {
    kept[n] = [
      injector.instantiate(Position),
      injector.instantiate(Motion),
      injector.instantiate(Sprite),
      injector.instantiate(Health),
      injector.instantiate(Weapon),
    ];
  }
  assert.ok(kept[0][1].clock instanceof Clock);
};
const [five, spawn, remove, overridden] = medians(
  1001,
  instantiating,
  spawning(),
  removing,
  spawning({ Position: { x: 1, y: 2 } }),
  removing,
).map((milliseconds) => (milliseconds * 1e6) / BATCH);

const references = kept.flatMap((entity) => [new WeakRef(entity), new WeakRef(entity.get(Motion))]);
kept.fill(undefined);
await new Promise(setImmediate);
globalThis.gc();
const reachable = references.filter((reference) => reference.deref()).length;
assert.equal(reachable, 0);

const row = (value, unit, ratio) => ({
  result: `${Math.round(value)} ${unit}`,
  ratio: ratio ? `${ratio.toFixed(1)}×` : '',
});
console.table({
  'load 1,000 templates': row(tenSmall / 10, 'ms'),
  'load 10,000 templates': row(large, 'ms', large / (tenSmall / 10)),
  'load a chain of 1,000 extends': row(tenShort / 10, 'ms'),
  'load a chain of 10,000 (target: about 10×)': row(long, 'ms', long / (tenShort / 10)),
  'five injector.instantiate calls': row(five, 'ns'),
  'spawn five styled components': row(spawn, 'ns', spawn / five),
  'the same with two overrides': row(overridden, 'ns', overridden / five),
  'remove an entity': row(remove, 'ns'),
  'reachable after removal': row(reachable, `of ${references.length}`),
});
