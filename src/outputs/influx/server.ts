/** Single requests to InfluxDB. The client's own buffering and retries drop data, so only its transport is used. */
import { HttpError, InfluxDB, type Transport } from '@influxdata/influxdb-client';
import { messageOf } from '../../base/errors.js';
import { HOUR_MS, iso, SECOND_MS, type Span } from '../../base/time.js';
import type { InfluxSettings } from '../../plant/schema/influx.js';
import { retryAfterMs } from '../common/retry-after.js';

const TIMEOUT_MS = 30 * SECOND_MS;
/** InfluxDB counts nanoseconds in 64 bits. */
const LAST_MS = Date.UTC(2262, 0);

/** The server took the request in, and said no. */
export class Answer extends Error {
  readonly status: number;
  /** How long the server asked us to stay away. */
  readonly waitMs: number;
  /** How many points a partial write left out. The message is shortened, so this comes from the whole body. */
  readonly dropped: number | undefined;

  constructor(status: number, body: string, retryAfter?: string) {
    super(`it answers ${status}${body && ` (${gist(body)})`}`);
    this.status = status;
    this.waitMs = Math.min(retryAfterMs(retryAfter), HOUR_MS);
    // The last count is the server's own: before it come the names of the points.
    const count = /partial write.*dropped=(\d+)/s.exec(body)?.[1];
    this.dropped = count === undefined ? undefined : Number(count);
  }
}

function gist(body: string): string {
  let text = body;
  try {
    const { message, error } = JSON.parse(body) as Record<string, unknown>;
    text = String(message ?? error ?? body);
  } catch {
    // Proxies answer in plain text or HTML.
  }
  text = text.replace(/\s+/g, ' ').trim();
  return text.length > 300 ? `${text.slice(0, 240)} … ${text.slice(-57)}` : text;
}

export class InfluxServer {
  readonly #settings: InfluxSettings;
  readonly #transport: Transport;
  readonly #stopping: AbortSignal;

  constructor(settings: InfluxSettings, stopping: AbortSignal) {
    const { url, token, username, password = '' } = settings;
    const headers = username
      ? { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` }
      : undefined;
    this.#settings = settings;
    this.#transport = new InfluxDB({ url, token, headers, timeout: TIMEOUT_MS }).transport;
    this.#stopping = stopping;
  }

  async write(lines: readonly string[]): Promise<void> {
    const path = this.#settings.database === undefined ? '/api/v2/write' : '/write';
    await this.#post(`${path}?${this.#target()}&precision=ms`, 'text/plain; charset=utf-8', lines.join('\n'), 204);
  }

  /** Deletes a measurement's points that have these tags. InfluxDB 3 and VictoriaMetrics refuse this. */
  async erase(measurement: string, tags: Record<string, string>, span: Span): Promise<void> {
    const start = iso(Math.max(span.startMs, -LAST_MS));
    const stop = iso(Math.min(span.endMs - 1, LAST_MS));
    if (this.#settings.database === undefined) {
      const terms = Object.entries({ _measurement: measurement, ...tags });
      const predicate = terms.map(([key, value]) => `${key}="${value.replaceAll('"', '\\"')}"`).join(' AND ');
      await this.#post(
        `/api/v2/delete?${this.#target()}`,
        'application/json',
        JSON.stringify({ start, stop, predicate }),
        204,
      );
      return;
    }
    const terms = Object.entries(tags).map(([key, value]) => `"${key}" = '${value.replaceAll("'", "\\'")}'`);
    const q = `DELETE FROM "${measurement}" WHERE ${terms.join(' AND ')} AND time >= '${start}' AND time <= '${stop}'`;
    const form = String(new URLSearchParams({ q }));
    const reply = await this.#post(`/query?${this.#target()}`, 'application/x-www-form-urlencoded', form, 200);
    const problem = (reply as { results?: { error?: string }[] } | undefined)?.results?.[0]?.error;
    if (problem) throw new Answer(400, problem);
  }

  #target(): URLSearchParams {
    const { org = '', bucket = '', database, retentionPolicy } = this.#settings;
    return new URLSearchParams(
      database === undefined ? { org, bucket } : { db: database, ...(retentionPolicy && { rp: retentionPolicy }) },
    );
  }

  /** Any other status is a failure: the 200 of a proxy's login page has stored nothing. */
  async #post(path: string, type: string, body: string, wanted: number): Promise<unknown> {
    this.#stopping.throwIfAborted();
    // The transport never lets go of a signal, and leaves the socket of a request that timed out open.
    const request = new AbortController();
    const abort = (): void => request.abort();
    this.#stopping.addEventListener('abort', abort);
    let status = 0;
    let reply: unknown;
    try {
      const options = {
        method: 'POST',
        headers: { 'content-type': type },
        gzipThreshold: 1000,
        signal: request.signal,
      };
      reply = await this.#transport.request(path, body, options, (_headers, code) => {
        status = code ?? 0;
      });
    } catch (error) {
      if (error instanceof HttpError)
        throw new Answer(error.statusCode, error.body ?? '', error.headers?.['retry-after']?.toString());
      abort();
      throw new Error(messageOf(error) || String((error as { code?: string }).code));
    } finally {
      this.#stopping.removeEventListener('abort', abort);
    }
    if (status !== wanted) throw new Answer(status, '');
    return reply;
  }
}
