#!/usr/bin/env node
// The command of an installation from the repository's git URL, which holds all the packages.
await import(new URL('bin/hall.js', import.meta.resolve('@hall/cli/package.json')));
