/** Where a file's bytes come from: a path or an upload, packed with gzip or not. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { LIMITS, sizeText } from './limits.js';
import { tooLarge, unreadable } from './text-file.js';

/** A path, or bytes with the name that messages call them by. */
export type FileSource = string | { name: string; bytes: Uint8Array };

/** Takes the share of the file that has been read, from 0 to 1. */
export type OnProgress = (share: number) => void;

export interface OpenFile {
  name: string;
  /** The unpacked bytes from the start. It can be called again. */
  chunks(onProgress?: OnProgress): AsyncGenerator<Buffer>;
}

const CHUNK_BYTES = 64 * 1024;

export function nameOf(source: FileSource): string {
  return typeof source === 'string' ? source : source.name;
}

function* slices(bytes: Uint8Array): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    yield Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(CHUNK_BYTES, bytes.length - at));
}

export async function collect(name: string, chunks: AsyncIterable<Buffer>, maxBytes: number): Promise<Buffer> {
  const all: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(name, maxBytes);
    all.push(chunk);
  }
  return Buffer.concat(all);
}

function problemOf(name: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return (error as NodeJS.ErrnoException).code?.startsWith('Z_')
    ? new InputError(`${name} is a damaged or incomplete gzip file. Copy or pack it again.`)
    : unreadable(name, error);
}

type Raw = { size: number; chunks: () => AsyncIterable<Buffer> | Iterable<Buffer> };

async function rawOf(source: FileSource): Promise<Raw> {
  if (typeof source !== 'string') return { size: source.bytes.length, chunks: () => slices(source.bytes) };
  const status = await stat(source);
  if (status.isFile()) return { size: status.size, chunks: () => createReadStream(source) };
  // A pipe can be read only once.
  return rawOf({ name: source, bytes: await collect(source, createReadStream(source), LIMITS.heldBytes) });
}

async function isGzip(raw: Raw): Promise<boolean> {
  for await (const chunk of raw.chunks()) return chunk[0] === 0x1f && chunk[1] === 0x8b;
  return false;
}

export async function openFile(source: FileSource, maxBytes: number): Promise<OpenFile> {
  const name = nameOf(source);
  const fail = (error: unknown): never => {
    throw problemOf(name, error);
  };
  const raw = await rawOf(source).catch(fail);
  if (raw.size > maxBytes) throw tooLarge(name, maxBytes);
  const packed = await isGzip(raw).catch(fail);

  async function* counted(onProgress?: OnProgress): AsyncGenerator<Buffer> {
    let done = 0;
    for await (const chunk of raw.chunks()) {
      done += chunk.length;
      onProgress?.(Math.min(done / raw.size, 1));
      yield chunk;
    }
  }

  async function* chunks(onProgress?: OnProgress): AsyncGenerator<Buffer> {
    // The pipeline hands its errors to the last stream, where the loop below meets them.
    const stream: AsyncIterable<Buffer> = packed
      ? pipeline(Readable.from(counted(onProgress)), createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
      : counted(onProgress);
    let size = 0;
    try {
      for await (const chunk of stream) {
        size += chunk.length;
        if (size > maxBytes) throw new InputError(`${name} unpacks to more than the limit of ${sizeText(maxBytes)}.`);
        yield chunk;
      }
    } catch (error) {
      fail(error);
    }
  }
  return { name, chunks };
}

/** A whole file, unpacked. */
export async function readBytes(source: FileSource, maxBytes: number): Promise<Buffer> {
  const file = await openFile(source, maxBytes);
  return collect(file.name, file.chunks(), maxBytes);
}
