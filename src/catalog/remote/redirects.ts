/** Another port is another host, but for the step from http to https on their usual ports. */
export function isSameHost(from: URL, to: URL): boolean {
  return to.origin === from.origin || (to.protocol === 'https:' && to.host === from.host && to.port === '');
}

/** Whether a redirect to another host goes to one of `hosts`, and keeps any encryption. */
export function isListedHost(hosts: readonly string[], from: URL, to: URL): boolean {
  if (to.protocol !== 'https:' && !(to.protocol === 'http:' && from.protocol === 'http:')) return false;
  return hosts.some((host) => new URL(`${to.protocol}//${host}`).host === to.host);
}

/** A host's name or address, and perhaps a port. */
export function isHost(text: string): boolean {
  return /^([\p{L}\d._-]+|\[[\da-f:.]+\])(:\d+)?$/iu.test(text) && URL.canParse(`http://${text}`);
}
