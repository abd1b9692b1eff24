// Serves files from memory, so that no request can name anything on the disk.
import { InputError } from '@hall/core';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';

const LOOPBACK = '127.0.0.1';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const REFUSALS: Record<string, string> = {
  EADDRINUSE: 'is in use, perhaps by another hall serve',
  EACCES: 'is not open to this user',
};

/** Resolves to the address of `index.html`, once the server listens. */
export async function serveFiles(files: ReadonlyMap<string, Uint8Array>, port: number): Promise<string> {
  const server = createServer(({ method, url = '/' }, response) => {
    if (method !== 'GET' && method !== 'HEAD') return response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    const name = url.split('?')[0].slice(1) || 'index.html';
    const bytes = files.get(name);
    if (!bytes) return response.writeHead(404, { 'Content-Type': TYPES['.txt'] }).end('No such file.\n');
    const headers = {
      'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream',
      'Content-Length': bytes.length,
      'Cache-Control': 'no-cache',
      'X-Content-Type-Options': 'nosniff',
    };
    return response.writeHead(200, headers).end(bytes);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const reason = REFUSALS[error.code ?? ''];
    if (!reason) throw error;
    throw new InputError(`port ${port} ${reason}`, 'Give another with --port, or --port 0 for any free one.');
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
