import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { QuadratError } from 'quadrat';
import { Game } from './game.js';

const [TICK, PAUSE, LONGEST_GOODBYE] = [1000 / 30, 1000, 1000];

/** Keeps a game going. Its world is in a node's memory, so if that is lost, a new game takes its place. */
export class Room {
  /** Of the game's world. */
  name = '';
  /** There is none while no node answers. @type {Game | undefined} */
  game;
  #isClosed = false;
  #quadrat;

  /** @param {import('quadrat').Quadrat} quadrat */
  constructor(quadrat) {
    this.#quadrat = quadrat;
  }

  async open() {
    this.name = `game-${randomUUID().slice(0, 8)}`;
    const level = await Game.createLevel(this.#quadrat, `${this.name}-level`);
    // A copy outlives its level. A server that opens more rooms would keep the level.
    this.game = await Game.create(this.#quadrat, this.name, level.name).finally(() => level.delete());
  }

  /** Ticks until it is closed. */
  async play() {
    for (const start = performance.now(); !this.#isClosed; await sleep(this.game ? TICK - (performance.now() % TICK) : PAUSE)) {
      try {
        if (this.game) await this.game.tick(performance.now() - start);
        else await this.open().then(() => console.log(`A new game has begun, in the world ${this.name}.`));
      } catch (error) {
        if (!(error instanceof QuadratError)) throw error;
        if (!this.#isClosed) console.error(`${this.game ? 'The game is lost' : 'No new game can begin yet'}: ${error.message}`);
        this.game?.end();
        this.game = undefined;
      }
    }
  }

  async close() {
    this.#isClosed = true;
    // If no node answers, the world goes once it has been idle.
    if (this.game) await this.#quadrat.world(this.name).delete({ signal: AbortSignal.timeout(LONGEST_GOODBYE) }).catch(() => {});
  }
}
