import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';
import { licences } from './build/licences.js';
import { moduleUrls } from './build/module-urls.js';
import { standIns } from './build/stand-ins.js';

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

export default defineConfig({
  base: './',
  logLevel: 'warn',
  define: { HALL_VERSION: JSON.stringify(version) },
  plugins: [standIns(), moduleUrls(), licences()],
  build: {
    outDir: '../dist/page',
    emptyOutDir: true,
    assetsDir: '',
    assetsInlineLimit: 0,
    target: 'es2022',
    // Workers share chunks with the page, and have no document to preload them in.
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    // zod has comments that speak of annotations.
    rollupOptions: { onwarn: (warning, warn) => warning.code === 'INVALID_ANNOTATION' || warn(warning) },
  },
});
