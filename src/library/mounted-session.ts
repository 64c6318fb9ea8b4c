import { SkygraphError } from '../errors.js';
import { Session } from '../federation/session.js';
import type { OpenGateway } from '../gateway/open-gateway.js';
import type { Notice } from '../table/notice.js';
import type { RequestQuota } from '../federation/request-quota.js';

/** A request to someone else's server. Only our plug-in can put a notice in its answer, so without that one is an error. */
export class MountedSession extends Session<OpenGateway> {
  hasPlugin = false;

  /** `checkOpen` throws once the gateway has been closed. */
  constructor(
    gateway: OpenGateway,
    signal: AbortSignal,
    quota: RequestQuota,
    readonly checkOpen: () => void,
  ) {
    super(gateway, signal, quota);
  }

  override notify(notice: Notice): void {
    if (!this.hasPlugin) throw new SkygraphError('CATALOG_UNAVAILABLE', notice.message);
    super.notify(notice);
  }
}
