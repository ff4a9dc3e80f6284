// What travels on the WebSocket, as JSON. Times are milliseconds on the server's clock.
import type { Shape } from 'quadrat';

/** One frame's walking, toward x and y, each -1, 0 or 1. */
export interface Stride { number: number; x: number; y: number; duration: number }

export type FromPage =
  | ({ type: 'walk' } & Stride)
  | { type: 'shoot'; angle: number; seen: number };

export type FromServer =
  | { type: 'welcome'; key: string; sight: number }
  | { type: 'tick'; time: number; at: number[]; heard: number }
  | { type: 'sight'; time: number; things: { name: string; shape: Shape }[]; gone: string[] }
  | { type: 'shot'; from: number[]; to: number[] }
  | { type: 'scores'; scores: { key: string; score: number }[] };
