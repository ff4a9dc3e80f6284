// The rules. Quadrat holds the level and the players, and answers every question about space.
import { capsule, circle, compound, point } from 'quadrat';
import { LONGEST_WALK, RADIUS, motionOf } from '../page/walking.js';
import { BESIDE, GEMS, HEIGHT, SPAWNS, WALLS, WIDTH } from './level.js';

/** A player is two colliders: a round body that walks and touches gems, and a figure that is seen and shot at. */
const [WALL, BODY, FIGURE, GEM, TAKEN] = [1, 2, 4, 8, 16];
const [SIGHT, RANGE] = [380, 380];
/** All times are milliseconds, on the clock that the world's history goes by. */
const [RELOAD, GEM_RETURNS, LONGEST_REWIND] = [300, 8000, 500];
/** For each part of a figure: its head, and its shoulders. */
const HIT_SCORES = [3, 2];

/**
 * @typedef {import('../page/messages.js').FromServer} Message
 * @typedef {{ from: number[], reach: number[], seen: number }} Shot fired at the world as it was at the time `seen`
 * @typedef {object} Player
 * @property {string} key of the figure
 * @property {string} body its key
 * @property {number} group of both
 * @property {number[]} at
 * @property {number} placedAt when this life began, or Infinity while it waits for a place
 * @property {number} facing in radians
 * @property {number[]} motion asked for since the last tick
 * @property {number} heard the number of the last stride in that motion
 * @property {number} credit how long it may still walk, so that no page outruns the clock
 * @property {number} score
 * @property {number} loadedAt
 * @property {import('quadrat').Watch} sight
 * @property {(message: Message) => void} send
 */

export class Game {
  /** @type {Map<import('quadrat').Ref, Player>} */
  #players = new Map();
  /** When each gem that is missing comes back. @type {Map<import('quadrat').Ref, number>} */
  #gemsDue = new Map(GEMS.map((_, i) => [`gem ${i}`, 0]));
  /** @type {{ player: Player, gem: import('quadrat').Ref }[]} */
  #claims = [];
  /** @type {(Shot & { player: Player })[]} */
  #shots = [];
  /** The keys of the colliders of those who have left. @type {string[]} */
  #gone = [];
  #joined = 0;
  #spawned = 0;
  #time = 0;
  #world;
  #loop;

  /** The walls, which all rooms share. @param {import('quadrat').Quadrat} quadrat @param {string} name */
  static async createLevel(quadrat, name) {
    const level = await quadrat.createWorld({ name, bounds: [0, 0, WIDTH, HEIGHT], idleSeconds: 600 });
    await level.put(WALLS.map((shape, id) => ({ id, shape, layers: WALL, mask: 0 })));
    return level;
  }

  /** A room is never saved, and the node deletes it if this server crashes. @param {import('quadrat').Quadrat} quadrat @param {string} name @param {string} level */
  static async create(quadrat, name, level) {
    return new Game(await quadrat.createWorld({ name, copyOf: level, durability: 'memory', idleSeconds: 60, history: LONGEST_REWIND }));
  }

  /** @param {import('quadrat').World} world */
  constructor(world) {
    this.#world = world;
    this.#loop = world.stepper();
  }

  /** @param {Player['send']} send */
  join(send) {
    const group = ++this.#joined;
    const key = `Player ${group}`;
    // The area of interest: a page learns only of what this watch holds.
    const sight = this.#world.watch(circle(0, 0, SIGHT), { follow: key, filter: { layers: WALL | FIGURE | GEM } });
    /** @type {Player} */
    const player = { key, body: `body ${group}`, group, at: [0, 0], placedAt: Infinity, facing: 0, motion: [0, 0], heard: 0, credit: 0, score: 0, loadedAt: 0, sight, send };
    this.#players.set(key, player);
    send({ type: 'welcome', key, sight: SIGHT });
    this.#sendScores();
    return player;
  }

  /** Tells a player what comes into sight, moves and leaves it, until the player leaves or the game ends. @param {Player} player */
  async show({ sight, send }) {
    for await (const { entered, moved, exited } of sight) {
      const things = [...entered, ...moved].map(({ id, key, shape }) => ({ name: key ?? `wall ${id}`, shape }));
      send({ type: 'sight', time: this.#time, things, gone: exited.map(({ id, key }) => key ?? `wall ${id}`) });
    }
  }

  /** @param {Player} player */
  leave({ key, body, sight }) {
    this.#players.delete(key);
    this.#gone.push(key, body);
    sight.close();
    this.#sendScores();
  }

  end() {
    this.#loop.close();
    for (const { sight } of this.#players.values()) sight.close();
  }

  /** A page says only what its player wants. @param {Player} player @param {import('../page/messages.js').FromPage} wish */
  hear(player, wish) {
    if (wish?.type === 'walk' && [wish.x, wish.y].every((part) => [-1, 0, 1].includes(part)) && [wish.number, wish.duration].every(Number.isFinite)) {
      const duration = Math.max(0, Math.min(wish.duration, player.credit));
      player.credit -= duration;
      player.motion = motionOf({ ...wish, duration }).map((part, axis) => player.motion[axis] + part);
      player.facing = Math.atan2(wish.y, wish.x);
      player.heard = wish.number;
    } else if (wish?.type === 'shoot' && [wish.angle, wish.seen].every(Number.isFinite) && this.#time >= Math.max(player.loadedAt, player.placedAt)) {
      this.#shots.push({ player, from: player.at, reach: [RANGE * Math.cos(wish.angle), RANGE * Math.sin(wish.angle)], seen: Math.min(this.#time, wish.seen) });
      player.loadedAt = this.#time + RELOAD;
    }
  }

  /** A whole tick is one step. @param {number} time */
  async tick(time) {
    await this.#placeWaiting(time);
    const players = [...this.#players.values()].filter(({ placedAt }) => placedAt <= time);
    // Pages are heard while the step is on its way, so it works on a copy.
    const before = players.map((player) => ({ ...player }));
    for (const player of players) Object.assign(player, { motion: [0, 0], credit: Math.min(LONGEST_WALK, player.credit + time - this.#time) });
    // A report names the gem and not the claim, so claims take turns.
    const [shots, claim] = [this.#shots.splice(0), this.#claims.shift()];
    const from = before.flatMap(({ at }) => at);
    this.#time = time;

    const { walked: [{ to }], answers, began, unmatched, repeated } = await this.#loop.step({
      time,
      remove: this.#gone.splice(0),
      // A put, as a move would leave a trail across the level in the history.
      put: [...this.#returningGems(), ...before.filter(({ placedAt }) => placedAt === time).flatMap(collidersOf)],
      patch: claim && [{ collider: claim.gem, expect: { takenAt: null }, set: { takenAt: time }, layers: TAKEN }],
      // A figure goes to where its body's last walk ended.
      move: { keys: before.map(({ key }) => key), xy: from, rotations: before.map(({ facing }) => facing) },
      walks: [{ keys: before.map(({ body }) => body), from, motions: before.flatMap(({ motion }) => motion), filter: { layers: WALL | BODY } }],
      queries: shots.map((shot) => rayOf(shot, shot.player.group)),
      // A shot from before the history fails alone.
      keepGoing: true,
      contacts: true,
    });

    players.forEach((player, i) => (player.at = to.slice(2 * i, 2 * i + 2)));
    shots.forEach((shot, i) => this.#land(shot, answers[i].hits[0]));
    // A step that was sent again may have met its own claim.
    if (claim && (unmatched.length === 0 || (repeated && !this.#gemsDue.has(claim.gem)))) {
      this.#gemsDue.set(claim.gem, time + GEM_RETURNS);
      this.#award(claim.player, 1);
    }
    for (const [who, gem] of began.flatMap(({ a, b }) => [[a, b], [b, a]])) {
      const player = players.find(({ body }) => body === who);
      if (player && String(gem).startsWith('gem ')) this.#claims.push({ player, gem });
    }
    players.forEach(({ send, at }, i) => send({ type: 'tick', time, at, heard: before[i].heard }));
  }

  /** @param {Shot & { player: Player }} shot @param {import('quadrat').Hit | undefined} hit */
  #land({ player, from, reach, seen }, hit) {
    const to = hit?.point ? [hit.point.x, hit.point.y] : [from[0] + reach[0], from[1] + reach[1]];
    for (const { sight, send } of this.#players.values()) if (sight.inside.has(player.key)) send({ type: 'shot', from, to });
    const victim = this.#players.get(hit?.key ?? '');
    // Another shot may have ended the life that this shooter saw.
    if (!victim || seen < victim.placedAt) return;
    victim.placedAt = Infinity;
    this.#gone.push(victim.key, victim.body);
    this.#award(player, HIT_SCORES[hit?.part ?? 0]);
  }

  #returningGems() {
    return GEMS.map(([x, y], i) => ({ key: `gem ${i}`, shape: circle(x, y, 8), layers: GEM, mask: BODY, properties: { takenAt: null } }))
      .filter(({ key }) => (this.#gemsDue.get(key) ?? Infinity) <= this.#time && this.#gemsDue.delete(key));
  }

  /** Gives each a free place of its own. Any that are left over wait for a later tick. @param {number} time */
  async #placeWaiting(time) {
    const waiting = [...this.#players.values()].filter(({ placedAt }) => placedAt === Infinity);
    if (waiting.length === 0) return;
    const spawns = SPAWNS.map((_, i) => SPAWNS[(this.#spawned + i) % SPAWNS.length]);
    const places = BESIDE.flatMap(([dx, dy]) => spawns.map(([x, y]) => [x + dx, y + dy]));
    const taken = await Promise.all(places.map(([x, y]) => this.#world.any(circle(x, y, RADIUS), { filter: { layers: WALL | BODY } })));
    for (const [i, at] of places.filter((_, place) => !taken[place]).slice(0, waiting.length).entries()) {
      Object.assign(waiting[i], { at, placedAt: time, motion: [0, 0] });
      this.#spawned++;
    }
  }

  /** @param {Player} player @param {number} points */
  #award(player, points) {
    player.score += points;
    this.#sendScores();
  }

  #sendScores() {
    const players = [...this.#players.values()];
    const scores = players.map(({ key, score }) => ({ key, score }));
    for (const { send } of players) send({ type: 'scores', scores });
  }
}

/** @param {Player} player */
function collidersOf({ key, body, group, at: [x, y] }) {
  return [
    { key: body, group, shape: circle(x, y, RADIUS), layers: BODY, mask: WALL | BODY | GEM },
    { key, group, shape: compound([circle(x, y, 9), capsule([x, y - 11], [x, y + 11], 5)]), layers: FIGURE, mask: 0 },
  ];
}

/**
 * Lag compensation: the ray meets the world that the shooter saw.
 * @param {Shot} shot @param {number} group the shooter's @returns {import('quadrat').QueryInit}
 */
function rayOf({ from: [x, y], reach, seen }, group) {
  return { cast: { shape: point(x, y), motion: reach }, at: seen, limit: 1, detail: 'hits', filter: { layers: WALL | FIGURE, excludeGroups: [group] } };
}
