// Translates the library's calls into those of src/gateway.
import { Session } from '../federation/session.js';
import { FileCatalogs } from '../gateway/file-catalogs.js';
import { matchWarnings, openMatch, tableOfMatch } from '../gateway/match.js';
import { openGateway } from '../gateway/open-gateway.js';
import { retryOnChange } from '../gateway/retry.js';
import { searchTable } from '../gateway/search.js';
import { loadSettings } from '../gateway/settings.js';
import { importFiles } from '../gateway/write-catalogs.js';
import type { Table } from '../table/table.js';
import { say, type Message } from '../vocabulary.js';
import { mergeNotices, type Notice } from '../table/notice.js';
import { Calls } from './calls.js';
import { GraphqlCalls } from './graphql-calls.js';
import { warningLog } from './log.js';
import { checked, CONTEXT, FILES, GRAPHQL, IMPORT, MATCH, MEMBER, MEMBERS, OPEN, SEARCH } from './options.js';
import { beginTable, TableResult } from './result.js';
import { readSource } from './sources.js';
import type { GraphqlResult, OpenOptions, Result, Skygraph } from './types.js';

export async function openLibrary(given: OpenOptions): Promise<Skygraph> {
  const { onWarning = () => undefined, ...settings } = checked(OPEN, given, 'options');
  const gateway = await openGateway(loadSettings(settings, {}), onWarning);
  const notify = (message: Message): void => onWarning(say(message));
  const calls = new Calls();
  const graphql = new GraphqlCalls(gateway, warningLog(onWarning));
  let closing: Promise<void> | undefined;

  /** The call lasts until its result has been read. `prepare` runs once, and the function that it gives in each attempt. */
  function stream(
    outer: AbortSignal | undefined,
    prepare: (files: FileCatalogs) => (session: Session) => Promise<Table>,
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      const task = async ({ signal }: AbortController): Promise<void> => {
        const files = new FileCatalogs({ notify, signal });
        try {
          const openTable = prepare(files);
          const begun = await retryOnChange(gateway, async () => {
            const session = new Session(gateway, signal);
            const table = session.withNotices(await openTable(session));
            return beginTable({ ...table, notices: () => mergeNotices([...files.notices, ...table.notices!()]) });
          });
          await new Promise<void>((onEnd) => {
            if (signal.aborted) return onEnd();
            signal.addEventListener('abort', () => onEnd());
            resolve(new TableResult(begun, signal, onEnd));
          });
          await begun.rest.return?.();
          signal.throwIfAborted();
        } finally {
          await files.close();
        }
      };
      calls.run(outer, task).catch(reject);
    });
  }

  return {
    async graphql<Data>(query: string, variables?: object, options = {}) {
      const { signal, operationName } = checked(GRAPHQL, options, 'options');
      const result = await calls.run(signal, (own) => graphql.answer({ query, variables, operationName }, own));
      return result as GraphqlResult<Data>;
    },

    async import(files, options) {
      const paths = checked(FILES, files, 'files');
      const { signal, name, replace, skipBadRows, ...flags } = checked(IMPORT, options, 'options');
      const notices: Notice[] = [];
      const onNotice = (notice: Notice): void => void notices.push(notice);
      const rowCount = await calls.run(signal, (own) =>
        importFiles(new Session(gateway, own.signal), paths, { name, replace, skipBadRows, flags, notify, onNotice }),
      );
      return { rowCount, notices: mergeNotices(notices) };
    },

    async search(source, options = {}) {
      const { signal, ...args } = checked(SEARCH, options, 'options');
      return stream(signal, (files) => {
        const catalog = readSource(source, 'source', files);
        return (session) => searchTable(session, { ...args, catalog });
      });
    },

    async match(sources, options) {
      const { signal, radiusArcsec, maxChiSquare, minLog10Bayes, columns, ...args } = checked(
        MATCH,
        options,
        'options',
      );
      return stream(signal, (files) => {
        const members = checked(MEMBERS, sources, 'members').map((item, k) => {
          const isMember = typeof item === 'object' && item !== null && 'source' in item;
          const { source, ...member } = isMember ? checked(MEMBER, item, `members[${k}]`) : { source: item };
          return { ...member, catalog: readSource(source, `members[${k}]`, files) };
        });
        return async (session) => {
          const run = await openMatch(session, { ...args, members, by: { radiusArcsec, maxChiSquare, minLog10Bayes } });
          matchWarnings(run).forEach(notify);
          return tableOfMatch(run, { columns });
        };
      });
    },

    context(options = {}) {
      calls.checkOpen();
      const { signal, mayWrite } = checked(CONTEXT, options, 'options');
      return { skygraph: graphql.mountedContext(signal, mayWrite, () => calls.checkOpen()) };
    },

    close() {
      return (closing ??= calls
        .close()
        .then(() => graphql.close())
        .then(() => gateway.close()));
    },
  };
}
