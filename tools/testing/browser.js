// Starts the Chromium on the PATH, with no traffic of its own.
import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';

export const chromiumPath = () =>
  spawnSync('sh', ['-c', 'command -v chromium || command -v chromium-browser'], {
    encoding: 'utf8',
  }).stdout?.trim();

/** Skips the running test, with a note, where there is none. */
export function openBrowser({ skip }) {
  skip(!chromiumPath(), 'Chromium is not installed');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  return chromium.launch({ executablePath: chromiumPath(), args });
}
