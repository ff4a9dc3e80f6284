// The rules. Quadrat holds the level and the players, and answers every question about space.
import { QuadratError, circle, point } from 'quadrat';
import { GEMS, HEIGHT, SPAWNS, WALLS, WIDTH } from './level.js';

const [WALL, PLAYER, GEM] = [1, 2, 4];
const [RADIUS, SIGHT, RANGE] = [16, 380, 380];
/** Units a millisecond. All times are milliseconds, on the clock that the world's history goes by. */
const SPEED = 0.26;
const [RELOAD, GEM_RETURNS, LONGEST_REWIND, LONGEST_TICK] = [300, 8000, 500, 100];

/**
 * @typedef {import('../page/messages.js').FromServer} Message
 * @typedef {object} Player
 * @property {string} key
 * @property {number[]} at
 * @property {number[]} heading a unit vector, or zeros
 * @property {number} score
 * @property {number} loadedAt
 * @property {{ angle: number, seen: number }} [shot] fired since the last tick, at the world as it was at the time `seen`
 * @property {import('quadrat').Watch} sight
 * @property {(message: Message) => void} send
 */

export class Game {
  /** @type {Map<import('quadrat').Ref, Player>} */
  #players = new Map();
  /** When each gem that is missing comes back. @type {Map<string, number>} */
  #gemsDue = new Map(GEMS.map((_, i) => [`gem ${i}`, 0]));
  #joined = 0;
  #spawned = 0;
  #time = 0;
  #world;
  #loop;

  /** @param {import('quadrat').Quadrat} quadrat @param {string} name */
  static async create(quadrat, name) {
    const world = await quadrat.createWorld({ name, bounds: [0, 0, WIDTH, HEIGHT], durability: 'relaxed', history: 2 * LONGEST_REWIND });
    await world.put(WALLS.map((shape, id) => ({ id, shape, layers: WALL, mask: 0 })), { time: 0 });
    return new Game(world);
  }

  /** @param {import('quadrat').World} world */
  constructor(world) {
    this.#world = world;
    this.#loop = world.stepper();
  }

  /** @param {Player['send']} send */
  async join(send) {
    const key = `Player ${++this.#joined}`;
    // The area of interest: a page learns only of what this watch holds.
    const sight = this.#world.watch(circle(0, 0, SIGHT), { follow: key });
    /** @type {Player} */
    const player = { key, at: [], heading: [0, 0], score: 0, loadedAt: 0, sight, send };
    await this.#spawn(player);
    this.#players.set(key, player);
    send({ type: 'welcome', key, sight: SIGHT });
    this.#sendScores();
    return player;
  }

  /** Tells a player what comes into sight, moves and leaves it, until the player leaves. @param {Player} player */
  async show({ sight, send }) {
    for await (const { entered, moved, exited } of sight) {
      const things = [...entered, ...moved].map(({ id, key, shape }) => ({ name: key ?? `wall ${id}`, shape }));
      send({ type: 'sight', time: this.#time, things, gone: exited.map(({ id, key }) => key ?? `wall ${id}`) });
    }
  }

  /** @param {Player} player */
  async leave(player) {
    this.#players.delete(player.key);
    player.sight.close();
    this.#sendScores();
    await this.#world.remove(player.key);
  }

  /** A page says only what its player wants. @param {Player} player @param {import('../page/messages.js').FromPage} wish */
  hear(player, wish) {
    if (wish?.type === 'walk' && [wish.x, wish.y].every((part) => [-1, 0, 1].includes(part))) {
      const length = Math.hypot(wish.x, wish.y) || 1;
      player.heading = [wish.x / length, wish.y / length];
    } else if (wish?.type === 'shoot' && [wish.angle, wish.seen].every(Number.isFinite) && this.#time >= player.loadedAt) {
      player.shot = wish;
      player.loadedAt = this.#time + RELOAD;
    }
  }

  /** @param {number} time */
  async tick(time) {
    // One call for each player. The client sends those of one moment as one batch.
    const players = [...this.#players.values()];
    await Promise.all(players.map((player) => this.#shoot(player)));
    const walkers = players.filter(({ heading }) => heading.some(Boolean));
    await Promise.all(walkers.map((player) => this.#walk(player, Math.min(LONGEST_TICK, time - this.#time))));
    this.#time = time;
    const move = { keys: walkers.map(({ key }) => key), xy: walkers.flatMap(({ at }) => at) };
    const { began } = await this.#loop.step({ time, put: this.#returningGems(), move, contacts: true });
    await Promise.all(began.flatMap(({ a, b }) => [this.#collect(a, b), this.#collect(b, a)]));
    for (const { send } of this.#players.values()) send({ type: 'tick', time });
  }

  /** @param {Player} player @param {number} duration */
  async #walk(player, duration) {
    const [x, y] = player.at;
    const { motion } = await this.#world.slide(circle(x, y, RADIUS), player.heading.map((part) => part * SPEED * duration), { filter: { layers: WALL } });
    player.at = [x + motion.x, y + motion.y];
  }

  /** @param {Player} player */
  async #shoot(player) {
    const { shot, key, at: [x, y] } = player;
    if (!shot) return;
    player.shot = undefined;
    const reach = [RANGE * Math.cos(shot.angle), RANGE * Math.sin(shot.angle)];
    const cast = (/** @type {number | undefined} */ at) =>
      this.#world.cast(point(x, y), reach, { at, limit: 1, filter: { layers: WALL | PLAYER, excludeKeys: [key] } });
    // Lag compensation: the ray meets the world that the shooter saw. After a failover that may be forgotten.
    const [hit] = await cast(Math.max(this.#time - LONGEST_REWIND, Math.min(this.#time, shot.seen)))
      .catch((error) => (error instanceof QuadratError && error.code === 'OUT_OF_RANGE' ? cast(undefined) : Promise.reject(error)));
    const to = hit?.point ? [hit.point.x, hit.point.y] : [x + reach[0], y + reach[1]];
    for (const { sight, send } of this.#players.values()) if (sight.inside.has(key)) send({ type: 'shot', from: [x, y], to });
    const victim = this.#players.get(hit?.key ?? '');
    if (!victim) return;
    player.score += 3;
    this.#sendScores();
    await this.#spawn(victim);
  }

  /** @param {import('quadrat').Ref} who @param {import('quadrat').Ref} gem */
  async #collect(who, gem) {
    const player = this.#players.get(who);
    if (!player || this.#gemsDue.has(`${gem}`)) return;
    this.#gemsDue.set(`${gem}`, this.#time + GEM_RETURNS);
    player.score++;
    this.#sendScores();
    await this.#world.remove(gem);
  }

  #returningGems() {
    return GEMS.map(([x, y], i) => ({ key: `gem ${i}`, shape: circle(x, y, 8), layers: GEM, mask: PLAYER }))
      .filter(({ key }) => (this.#gemsDue.get(key) ?? Infinity) <= this.#time && this.#gemsDue.delete(key));
  }

  /** A put, as a move would leave a trail across the level in the history. @param {Player} player */
  #spawn(player) {
    player.at = SPAWNS[this.#spawned++ % SPAWNS.length];
    return this.#world.put({ key: player.key, shape: circle(player.at[0], player.at[1], RADIUS), layers: PLAYER, mask: GEM });
  }

  #sendScores() {
    const players = [...this.#players.values()];
    const scores = players.map(({ key, score }) => ({ key, score }));
    for (const { send } of players) send({ type: 'scores', scores });
  }
}
