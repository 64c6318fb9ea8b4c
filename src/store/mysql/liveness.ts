// Tells a frozen or unreachable server from one that is busy with a slow statement: the busy one answers a ping.

/** Silence is counted in ticks and not by the clock, so that a stall of this process is not blamed on the server. */
const TICK_MS = 10;
/** The server is pinged once it has been quiet for this share of the longest wait, within these bounds. */
const PING = { share: 1 / 8, leastMs: 10, mostMs: 500 };
/** A server that leaves a ping unanswered this long is down. */
const DOWN_MS = 3000;
/** While it is down, a statement is held this long in case it has just come back, and then fails unsent. */
const HOLD_MS = 250;

export interface Wait {
  readonly since: number;
  /** Sends the statement. */
  readonly start: () => void;
  readonly giveUp: () => void;
}

export class Liveness {
  /** How long a ping has gone unanswered. */
  silentMs = 0;
  /** Oldest first. */
  private readonly sent = new Set<Wait>();
  private readonly held = new Set<Wait>();
  private ticker?: NodeJS.Timeout;
  private quietMs = 0;
  private pinging = false;

  /** `ping` tells whether the server answered. */
  constructor(private readonly ping: () => Promise<boolean>) {}

  /** Starts it unless the server is down, and gives it up if the server goes down before `end`. */
  begin(wait: Wait): void {
    this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    if (this.silentMs >= DOWN_MS) return void this.held.add(wait);
    this.sent.add(wait);
    wait.start();
  }

  end(wait: Wait): void {
    if (!this.sent.delete(wait)) this.held.delete(wait);
  }

  heard(): void {
    this.quietMs = this.silentMs = 0;
    for (const wait of this.held) {
      this.held.delete(wait);
      this.begin(wait);
    }
  }

  close(): void {
    for (const wait of [...this.sent, ...this.held]) wait.giveUp();
    this.rest();
  }

  private tick(): void {
    const { sent, held } = this;
    const now = performance.now();
    this.quietMs += TICK_MS;
    if (this.pinging || this.silentMs > 0) this.silentMs += TICK_MS;
    const down = this.silentMs >= DOWN_MS;
    if (down) for (const wait of sent) wait.giveUp();
    for (const wait of held) if (now - wait.since >= HOLD_MS) wait.giveUp();

    const [oldest] = sent.size > 0 ? sent : held;
    if (!oldest) {
      if (down || this.silentMs === 0) this.rest();
      return;
    }
    const pauseMs = Math.min(PING.mostMs, Math.max(PING.leastMs, PING.share * (now - oldest.since)));
    if (this.pinging || this.quietMs <= pauseMs) return;
    this.pinging = true;
    void this.ping().then((answered) => {
      this.pinging = false;
      if (answered) this.heard();
    });
  }

  private rest(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
  }
}
