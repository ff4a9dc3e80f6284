import type { StepResponse } from '../wire/messages.js';

/** A stepper's way to a node. The node remembers its contacts for as long as it lasts. */
export interface Line {
  readonly isShared: boolean;
  readonly hasEnded: boolean;
  /** Sends an encoded StepRequest. A failure ends the line, so that a late reply is never taken for the next step's. */
  exchange(request: Uint8Array, timeLeft: number, signal?: AbortSignal): Promise<StepResponse>;
  close(): void;
}

/** The node has refused a shared stream as a whole. Each step must go again, on a stream of its own. */
export class Declined extends Error {
  constructor(readonly mayBeApplied: boolean) {
    super();
  }
}
