import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

interface Packages {
  'cli-progress': typeof import('cli-progress');
  'iconv-lite': typeof import('iconv-lite');
  saxes: typeof import('saxes');
  yaml: typeof import('yaml');
}

/** A package that most commands never use, and that would slow the start of each. It is loaded by the first call. */
export function lazyPackage<Name extends keyof Packages>(name: Name): Packages[Name] {
  return require(name) as Packages[Name];
}
