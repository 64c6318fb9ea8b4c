#!/usr/bin/env node
import './check-node.js';

// Imported only now, because an older Node would fail while loading it, with a stack and no advice.
void import('./run.js');
