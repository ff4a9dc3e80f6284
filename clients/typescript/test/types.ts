// Compiled against the installed package, as a user's code would be. It is never run.
import { circle, connect, type Hit, type Ref } from 'quadrat';
import { connect as connectPage } from 'quadrat/browser';

const arena = await connect('127.0.0.1:7420').createWorld({ name: 'arena', bounds: [0, 0, 100, 100], durability: 'relaxed' });
export const hits: Hit[] = await arena.intersect(circle(1, 1, 1), { details: true });
export const unknown: Ref[] = (await arena.write({ move: { ids: new Uint32Array(1), xy: new Float64Array(2) } })).unknown;
for await (const { entered } of connectPage('127.0.0.1:7420').world('arena').watch(circle(0, 0, 9), { follow: 'hero' })) await arena.put(entered);
const { walked } = await arena.stepper().step({ walks: [{ keys: ['hero'], from: new Float64Array(2), motions: [1, 0], settings: { up: [0, 1], snap: 0.3 } }] });
export const ground: Ref | undefined = walked[0].ground[0];
for await (const { kind, visitor } of arena.feed('visits', { reader: 'billing', follow: true })) if (kind === 'exit') await arena.remove(visitor);

// @ts-expect-error The walks have the motions.
await arena.stepper().step({ walks: [{ settings: { motion: [1, 0] } }] });
// @ts-expect-error Without details, a hit has no distance.
void (await arena.intersect('hero'))[0].distance;
// @ts-expect-error There is no such kind.
await arena.count('hero', { filter: { kinds: ['blob'] } });
