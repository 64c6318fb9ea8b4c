// Test files share a process, and with it the built code, which is loaded and optimised once. Each has its own copy of
// the modules in test/.
import { afterAll, vi } from 'vitest';

vi.resetModules();
afterAll(() => {
  vi.useRealTimers().restoreAllMocks().unstubAllEnvs();
});
