// Archives refuse in their own words, and in the same way as they fail. So the cause is found by experiment: a
// refusal counts only if the service answers a simpler request, and then refuses the first one again.
import { LEAST_MAX_RADIUS_DEG, type RemoteConfig } from './config.js';
import { unlessRefused } from './failure.js';
import type { Lessons } from './lessons.js';
import { PADDING_DEG, type Cone, type Patch } from './patches.js';
import type { Reply } from './reply.js';
import { singleRequests, splitRequest } from './requests.js';
import type { Manner, Service } from './service.js';
import { Semaphore } from './semaphore.js';

/** A reply, or requests to make in place of the one that was not answered. They hold all that it held. */
type Outcome = Reply | (readonly Patch[])[];

type Send = (cones: readonly Cone[], manner: Manner) => Promise<Reply>;

/** Asks a service about cones in a way that it takes. */
export class Fallbacks {
  /** One experiment at a time, since its lesson usually settles the other refusals too. */
  private readonly experiments = new Semaphore(1);

  constructor(
    private readonly config: RemoteConfig,
    private readonly service: Service,
    private readonly lessons: Lessons,
  ) {}

  async ask(request: readonly Patch[], send: Send, signal: AbortSignal): Promise<Outcome> {
    const { lessons } = this;
    const { known } = lessons;
    const cones = request.map(({ cone }) => cone);
    const radius = Math.max(...cones.map((cone) => cone.radius));
    if (cones.length > 1 && known.refusesUploads) return singleRequests(request, this.config);
    if (radius > known.maxRadiusDeg) return this.narrower(request, Math.max(known.maxRadiusDeg, radius / 2));

    const byRanges = known.refusesGeometry;
    const reply = await unlessRefused(send(cones, { byRanges, mayBeRefused: true }));
    const experiment = async (): Promise<Outcome | undefined> =>
      lessons.known === known ? this.experiment(request, send, byRanges) : [request];
    // With no lesson to learn, the request is an ordinary one: it is tried as often as any, and its failure is thrown.
    const outcome = reply ?? (await this.experiments.take(experiment, signal)) ?? (await send(cones, { byRanges }));
    if (!Array.isArray(outcome) && outcome.columns.length > 0)
      lessons.widest.answered = Math.max(lessons.widest.answered, radius);
    return outcome;
  }

  private async experiment(request: readonly Patch[], send: Send, byRanges: boolean): Promise<Outcome | undefined> {
    const { lessons } = this;
    const cones = request.map(({ cone }) => cone);
    const tiny = [{ ...cones[0], radius: PADDING_DEG }];
    const attempt = (some: readonly Cone[], ranges = byRanges): Promise<Reply | undefined> =>
      unlessRefused(send(some, { byRanges: ranges, mayBeRefused: true }));

    if (!(await attempt(tiny))) {
      const hasRanges = this.service.protocol === 'TAP' && !byRanges;
      if (!hasRanges || !(await attempt(tiny, true)) || (await attempt(tiny))) return undefined;
      // The join with an upload is geometry too.
      lessons.learn({ refusesGeometry: true, refusesUploads: true });
      return [request];
    }
    const reply = await attempt(cones);
    if (reply) return reply;
    if (cones.length > 1) {
      lessons.learn({ refusesUploads: true });
      return [request];
    }
    const [{ radius }] = cones;
    if (radius <= LEAST_MAX_RADIUS_DEG) return undefined;
    const { answered } = lessons.widest;
    const half = Math.max(radius / 2, LEAST_MAX_RADIUS_DEG);
    // If as wide a cone was answered elsewhere, the trouble is with this place, which may be crowded.
    if (answered >= radius) return this.narrower(request, half);
    lessons.learn({ maxRadiusDeg: Math.max(half, answered) });
    return [request];
  }

  private narrower(request: readonly Patch[], maxRadiusDeg: number): Patch[][] {
    return splitRequest(request, { ...this.config, maxRadiusDeg })!;
  }
}
