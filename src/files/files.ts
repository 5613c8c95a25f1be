import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { linesBefore, SyntaxFault } from './syntax-fault';

export const MAX_FILE_BYTES = 64 * 1024 * 1024;
export const STANDARD_INPUT = '-';
const GZIP_MARK = 0x1f8b;

function readBytes(path: string): Buffer {
  const tooLarge = new SyntaxFault(`it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB; split it`, 0);
  const descriptor = path === STANDARD_INPUT ? 0 : openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > MAX_FILE_BYTES) throw tooLarge;
    const chunks: Buffer[] = [];
    for (let total = 0; total <= MAX_FILE_BYTES;) {
      const chunk = Buffer.allocUnsafe(size || 65536);
      const count = readChunk(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw tooLarge;
  } finally {
    if (path !== STANDARD_INPUT) closeSync(descriptor);
  }
}

/** Gives the other end of a pipe time to catch up. */
export function waitBriefly(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}

/** A pipe may be in non-blocking mode, and its writer slower than we are. */
function readChunk(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      waitBriefly();
    }
  }
}

/** A file's text with plain line ends. UTF-16 needs its byte order mark, as it does for kubectl. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE() : 0;
  if (mark === GZIP_MARK)
    throw new SyntaxFault('it is compressed; unpack it, or for a Helm chart pipe in what helm template makes of it', 0);
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  const decoded = new TextDecoder(encoding).decode(bytes);
  const text = decoded.includes('\r') ? decoded.replace(/\r\n?/g, '\n') : decoded;
  const odd = encoding === 'utf-8' && !isUtf8(bytes) ? text.indexOf('\ufffd') : text.indexOf('\0');
  if (odd >= 0)
    throw new SyntaxFault(
      'it is neither UTF-8 nor UTF-16 with a byte order mark; save it as UTF-8',
      linesBefore(text, odd),
    );
  return text;
}
