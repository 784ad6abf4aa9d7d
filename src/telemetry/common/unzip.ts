import { inflateRawSync, unzipSync } from 'node:zlib';

/** GZIP, or DEFLATE with or without its zlib header. It stops at the limit, so a small message can't fill the memory. */
export function unzip(bytes: Uint8Array, limitBytes: number): Buffer {
  const [first = 0, second = 0] = bytes;
  const hasHeader = (first === 0x1f && second === 0x8b) || (first % 16 === 8 && (first * 256 + second) % 31 === 0);
  try {
    return (hasHeader ? unzipSync : inflateRawSync)(bytes, { maxOutputLength: limitBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new Error(
      code === 'ERR_BUFFER_TOO_LARGE'
        ? `it unpacks to more than the limit of ${limitBytes / 2 ** 20} MiB`
        : `it can't be unpacked: ${message}`,
    );
  }
}
