// Starts the Chromium or the Firefox on the PATH. Neither can look up a name, so they reach only 127.0.0.1.
import { spawnSync } from 'node:child_process';
import { chromium, firefox } from 'playwright-core';

const KINDS = {
  Chromium: {
    programs: ['chromium', 'chromium-browser'],
    driver: chromium,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  },
  Firefox: {
    programs: ['firefox-esr', 'firefox'],
    driver: firefox,
    // This channel drives an unpatched Firefox, through WebDriver BiDi. From version 1.65, Playwright
    // sends it a command that Firefox ESR 153 lacks.
    channel: 'moz-firefox',
    firefoxUserPrefs: {
      'network.dns.disabled': true,
      'network.trr.mode': 5,
      'network.proxy.type': 0,
      'network.captive-portal-service.enabled': false,
    },
  },
};

export const BROWSERS = Object.keys(KINDS);

const pathOf = (program) =>
  spawnSync('sh', ['-c', `command -v ${program}`], { encoding: 'utf8' }).stdout?.trim();

/** Skips the running test, with a note, where there is none. */
export function openBrowser({ skip }, name = 'Chromium', more = {}) {
  const { programs, driver, ...options } = KINDS[name];
  const executablePath = programs.map(pathOf).find(Boolean);
  skip(!executablePath, `${name} is not installed`);
  return driver.launch({ executablePath, ...options, ...more });
}
