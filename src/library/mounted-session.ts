import { SkygraphError } from '../errors.js';
import { Session } from '../federation/session.js';
import type { OpenGateway } from '../gateway/open-gateway.js';
import type { Notice } from '../table/notice.js';

/** A request to someone else's server. Only our plug-in can put a notice in its answer, so without that one is an error. */
export class MountedSession extends Session<OpenGateway> {
  hasPlugin = false;

  override notify(notice: Notice): void {
    if (!this.hasPlugin) throw new SkygraphError('CATALOG_UNAVAILABLE', notice.message);
    super.notify(notice);
  }
}
