// What travels on the WebSocket, as JSON. Times are milliseconds on the server's clock.
import type { Shape } from 'quadrat';

export type FromPage =
  | { type: 'walk'; x: number; y: number }
  | { type: 'shoot'; angle: number; seen: number };

export type FromServer =
  | { type: 'welcome'; key: string; sight: number }
  | { type: 'tick'; time: number }
  | { type: 'sight'; time: number; things: { name: string; shape: Shape }[]; gone: string[] }
  | { type: 'shot'; from: number[]; to: number[] }
  | { type: 'scores'; scores: { key: string; score: number }[] };
