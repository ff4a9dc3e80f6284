import { circle, path, polygon, rect } from 'quadrat';

export const [WIDTH, HEIGHT] = [1600, 1200];

export const WALLS = [
  path([[20, 20], [1580, 20], [1580, 1180], [20, 1180], [20, 20]], 20),
  path([[520, 200], [520, 520], [260, 520]], 12),
  path([[1080, 1000], [1080, 680], [1340, 680]], 12),
  polygon([[700, 500], [900, 500], [900, 700], [840, 700], [840, 560], [700, 560]]),
  polygon([[1150, 220], [1380, 300], [1220, 440]]),
  rect(240, 820, 480, 880),
  circle(800, 260, 60),
  circle(700, 940, 70),
];

/** Players start at these in turn. */
export const SPAWNS = [[120, 120], [360, 120], [1480, 1080], [120, 1080], [1480, 120], [780, 640]];
/** Where else to start, from each of those, once they are all taken. */
export const BESIDE = [[0, 0], [0, 40], [40, 0], [0, -40], [-40, 0], [40, 40], [40, -40], [-40, -40], [-40, 40]];

export const GEMS = [[120, 300], [420, 420], [960, 600], [1200, 800], [360, 980], [1000, 140]];
