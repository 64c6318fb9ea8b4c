import type { ErrorCode } from '../../errors.js';
import type { Settings } from '../../gateway/settings.js';

/** What the first process of `serve --processes` tells one that serves. */
export type ToServing =
  | { readonly type: 'start'; readonly settings: Settings; readonly token: string }
  | { readonly type: 'stop' }
  | { readonly type: 'metrics'; readonly number: number; readonly text?: string };

export type FromServing =
  | { readonly type: 'loaded' }
  | { readonly type: 'listening'; readonly url: string }
  | { readonly type: 'failed'; readonly message: string; readonly code?: ErrorCode; readonly syscall?: string }
  | { readonly type: 'metrics'; readonly number: number };
