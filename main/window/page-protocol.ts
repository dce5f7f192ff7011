import { protocol } from 'electron';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';

const SCHEME = 'app';
const ORIGIN = `${SCHEME}://stillstack`;
export const PAGE_URL = `${ORIGIN}/index.html`;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "font-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.woff2': 'font/woff2',
};

/** Must come before the app is ready. */
export function declarePageScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function isPageResource(url: string): boolean {
  return url.startsWith(`${ORIGIN}/`);
}

/** Serves the built page from a list of its files, so that no address can lead anywhere else. */
export async function servePage(): Promise<void> {
  const folder = join(import.meta.dirname, '../renderer');
  const assets = await readdir(join(folder, 'assets'));
  const names = ['index.html', ...assets.map((name) => `assets/${name}`)];
  const files = new Map(names.map((name) => [`${ORIGIN}/${name}`, join(folder, name)]));
  protocol.handle(SCHEME, async ({ url }) => {
    const file = files.get(url);
    if (!file) return new Response(null, { status: 404 });
    return new Response(await readFile(file), {
      headers: {
        'Content-Type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream',
        'Content-Security-Policy': CONTENT_SECURITY_POLICY,
        'X-Content-Type-Options': 'nosniff',
      },
    });
  });
}
