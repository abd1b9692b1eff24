import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^[^\0].*\/node_modules\/(@[^/]+\/)?[^/]+/;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|third.party)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`== ${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The libraries in the bundle ask that their notices travel with it. */
export const licences = () => ({
  name: 'licences',
  generateBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap(({ moduleIds = [] }) => moduleIds);
    const folders = new Set(modules.flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? []));
    const own = readFileSync(new URL('../../../../LICENSE', import.meta.url), 'utf8').trim();
    const notices = [`== hall\n\n${own}`, ...[...folders].sort().map(noticeOf)];
    this.emitFile({ type: 'asset', fileName: 'licences.txt', source: `${notices.join('\n\n\n')}\n` });
  },
});
