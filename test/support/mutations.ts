import { copy } from '../../src/json/values';

/** A small seeded generator (mulberry32), so that a failing run can be repeated. */
export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { below, pick: (list) => list[below(list.length)] };
}

/** SEEDS=1-20 runs those seeds, in place of the one that CI runs. */
export function seedsToRun() {
  const [first, last = first] = (process.env.SEEDS ?? '1').split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

export function placesIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((name) => {
    const key = Array.isArray(value) ? Number(name) : name;
    return [{ parent: value, key, path: [...path, key] }, ...placesIn(value[key], [...path, key])];
  });
}

function misspell(word, { below, pick }) {
  const at = below(word.length);
  const [head, letter, tail] = [word.slice(0, at), word.charAt(at), word.slice(at + 1)];
  return pick([
    head + tail,
    head + letter + letter + tail,
    head + letter.toUpperCase() + tail,
    word.toLowerCase(),
    head + pick([...'_ ./-:*=']) + tail,
    `${word}s`,
  ]);
}

const isText = ({ parent, key }) => typeof parent[key] === 'string';
const drop = ({ parent, key }) => (Array.isArray(parent) ? parent.splice(key, 1) : delete parent[key]);
const replace =
  (make) =>
  ({ parent, key }, random, all) =>
    (parent[key] = make(parent[key], random, all));

/** For each kind of slip: where it can happen, and what it does there. */
export const SLIPS = {
  drop: [() => true, drop],
  repeat: [({ parent }) => Array.isArray(parent), ({ parent, key }) => parent.push(copy(parent[key]))],
  'misspell a key': [
    ({ parent }) => !Array.isArray(parent),
    (place, random) => {
      const value = place.parent[place.key];
      drop(place);
      place.parent[misspell(place.key, random)] = value;
    },
  ],
  'misspell a value': [isText, replace(misspell)],
  retype: [
    () => true,
    replace((value, { pick }) =>
      pick([typeof value === 'object' ? 'text' : String(value), 7, 1.5, true, [value], { value }]),
    ),
  ],
  empty: [
    () => true,
    replace((value, { pick }) =>
      pick([null, Array.isArray(value) ? [] : { string: '', number: 0, boolean: false, object: {} }[typeof value]]),
    ),
  ],
  'too long': [isText, replace((value, { pick }) => value.padEnd(pick([16, 53, 64, 254, 300]), 'x'))],
  'out of range': [
    ({ parent, key }) => /^\d/.test(parent[key]) && typeof parent[key] !== 'object',
    replace((value, { pick }) =>
      typeof value === 'number'
        ? pick([-1, 0, 101, 1000, 65536, 2 ** 31])
        : value.replace(/^\d+/, pick(['-1', '0', '999', '70000'])),
    ),
  ],
  borrow: [isText, replace((_, { pick }, all) => (({ parent, key }) => parent[key])(pick(all.filter(isText))))],
};

/** A copy of the object with one slip in it, and a description of that slip. */
export function mutate(object, random, slips = SLIPS) {
  const mutant = copy(object);
  const all = placesIn(mutant);
  if (all.length === 0) throw new Error('There is no object to put a slip in. Give at least one sample.');
  for (;;) {
    const name = random.pick(Object.keys(slips));
    const [fits, apply] = slips[name];
    const place = random.pick(all.filter(fits));
    if (!place) continue;
    apply(place, random, all);
    return {
      mutant,
      slip: `${name} at ${object.kind} ${place.path.join('.')}: ${JSON.stringify(place.parent[place.key])?.slice(0, 100)}`,
    };
  }
}
