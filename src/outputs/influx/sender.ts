import { Answer, type InfluxServer } from './server.js';

export interface Refusal {
  line: string;
  reason: string;
}

const TOO_LARGE = 413;
/** The server objects to the bytes, as opposed to the moment or the sender. With 201, InfluxDB 3 took only some. */
const REFUSED = [201, 400, TOO_LARGE, 422];
const WITNESSES = 6;

function isRefusal(error: unknown): error is Answer {
  return error instanceof Answer && REFUSED.includes(error.status);
}

/** Gets a batch into InfluxDB, all but the points that it will never take. */
export class InfluxSender {
  readonly #server: InfluxServer;
  readonly #witnesses: () => string[];
  #mostLines = 5000;
  #turn = 0;

  /** `witnesses` gives points that are right to write at any time. */
  constructor(server: InfluxServer, witnesses: () => string[]) {
    this.#server = server;
    this.#witnesses = witnesses;
  }

  /** Returns the points that were refused. Throws when the fault is the server's: then any of them may be stored. */
  async send(lines: readonly string[]): Promise<Refusal[]> {
    const refusals: Refusal[] = [];
    for (let at = 0; at < lines.length; ) {
      const piece = lines.slice(at, at + this.#mostLines);
      const answer = await this.#write(piece);
      if (answer?.status === TOO_LARGE && piece.length > 1) {
        this.#mostLines = piece.length >> 1;
        continue;
      }
      if (answer) refusals.push(...(await this.#sift(piece, answer)));
      at += piece.length;
    }
    return refusals;
  }

  /** A point is to blame only if the server takes another one both before and after it refuses this one. */
  async #sift(lines: readonly string[], answer: Answer): Promise<Refusal[]> {
    const witness = (await this.#firstTaken(lines)) ?? (await this.#firstTaken(this.#witnesses()));
    if (witness === undefined) throw answer;
    const refusals = await this.#bisect(lines, answer);
    if (refusals.length > 0) await this.#server.write([witness]);
    return refusals;
  }

  /** Tries a few, spread out, and others the next time. */
  async #firstTaken(lines: readonly string[]): Promise<string | undefined> {
    const stride = Math.ceil(lines.length / WITNESSES);
    for (let at = Math.floor(this.#turn++ / 2) % stride; at < lines.length; at += stride) {
      const line = lines[at] as string;
      if (!(await this.#write([line]))) return line;
    }
    return undefined;
  }

  /** InfluxDB 2 and 3 store nothing of a batch with a bad line, and no version names all the bad ones. */
  async #bisect(lines: readonly string[], answer: Answer): Promise<Refusal[]> {
    if (lines.length === 1 || answer.dropped === lines.length)
      return lines.map((line) => ({ line, reason: answer.message }));
    const refusals: Refusal[] = [];
    for (const half of [lines.slice(0, lines.length >> 1), lines.slice(lines.length >> 1)]) {
      const refused = await this.#write(half);
      if (refused) refusals.push(...(await this.#bisect(half, refused)));
    }
    return refusals;
  }

  async #write(lines: readonly string[]): Promise<Answer | undefined> {
    try {
      await this.#server.write(lines);
      return undefined;
    } catch (error) {
      if (isRefusal(error)) return error;
      throw error;
    }
  }
}
