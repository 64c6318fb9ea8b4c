#!/usr/bin/env node
import './check-node.js';

// Imported only now, because an older Node would fail while loading it, with a stack and no advice.
// It is run.ts with all that it imports, as scripts/bundle-command.js joins them.
void import(new URL('../../command/run.js', import.meta.url).href);
