import type { Description } from './describe.js';
import { RemoteFailure, RowNumbers } from './failure.js';
import { RemoteIdCheck } from './id-check.js';
import type { Lessons } from './lessons.js';
import type { Cone } from './patches.js';
import { RadiusCheck } from './radius-check.js';
import type { Reply } from './reply.js';
import { conesOverSky, HUNT_RADIUS_DEG, huntRow } from './row-hunt.js';
import { seenRows } from './rows.js';
import type { AskCone, Service } from './service.js';

/** Watches a Cone Search service for the faults that no reply admits: row numbers as ids, and a cap on the radius. */
export class ConeChecks {
  private readonly ids: RemoteIdCheck;
  private readonly radius: RadiusCheck;

  constructor(
    private readonly table: Description,
    private readonly service: Service,
    private readonly lessons: Lessons,
    /** Whether another column can take the place of an id that proves to be a row number. */
    readonly hasChoiceOfId: boolean,
  ) {
    this.ids = new RemoteIdCheck(lessons.known.maxRadiusDeg);
    this.radius = new RadiusCheck(table.name, lessons);
  }

  get foundRowNumbers(): boolean {
    return this.ids.verdict === 'row numbers';
  }

  see(cone: Cone, reply: Reply): void {
    const seen = seenRows(this.table, reply);
    this.ids.see(seen);
    this.radius.see(cone, seen.rows);
  }

  /** Whether the replies seen can be used, `widest` being the widest of their cones. If not, narrower cones will do. */
  async pass(widest: Cone, signal: AbortSignal): Promise<boolean> {
    const ask = this.asker(signal);
    await this.ids.settle(ask);
    if (this.foundRowNumbers) throw new RowNumbers(this.table.name, this.table.shape.roles.id!, this.hasChoiceOfId);
    return !(await this.radius.findsCap(widest, ask));
  }

  /** Tries the ids before any query. If no rows tell, it goes by IRSA's form: a last column of text called `id`. */
  async expectsRowNumbers(signal: AbortSignal): Promise<boolean> {
    const ask = this.asker(signal);
    try {
      await this.ids.inquire({ ra: 0, dec: 0 }, ask);
      if (!this.ids.verdict && this.lessons.known.maxRadiusDeg >= HUNT_RADIUS_DEG) {
        const found = await huntRow(conesOverSky(), ask);
        if (typeof found === 'object') await this.ids.inquire(found.row, ask);
      }
    } catch (error) {
      if (!(error instanceof RemoteFailure)) throw error;
    }
    if (this.ids.verdict) return this.foundRowNumbers;
    const { columns, key } = this.table.shape;
    const { name, type } = columns[key.id];
    return key.id === columns.length - 1 && name === 'id' && type === 'text';
  }

  private asker(signal: AbortSignal): AskCone {
    const { table, service } = this;
    const projection = { shape: table.shape, columns: table.essential };
    return async (cone, manner) => seenRows(table, await service.inCones([cone], projection, signal, manner));
  }
}
